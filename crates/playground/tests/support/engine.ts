// The built WebAssembly and the built command line, for comparing the two.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { engine, repository, target } from "../../scripts/paths.ts";
import type { Answers, Reply, Request, Subject } from "../../web/engine/protocol.ts";

export const BINARY = process.env.THUNKLAB ?? join(target, "debug", "thunklab");

const glue = (await import(pathToFileURL(join(engine, "engine.mjs")).href)) as typeof import("thunklab:engine");
glue.initSync({ module: new WebAssembly.Module(readFileSync(join(engine, "engine_bg.wasm"))) });

export function ask<R extends Request>(request: R): Answers[R["job"]] {
  const reply = JSON.parse(glue.answer(JSON.stringify(request))) as Reply;
  if ("refusal" in reply) throw new Error(reply.refusal);
  return reply.answer as Answers[R["job"]];
}

/** What a command prints for the same program, strategies and limits. */
export function command(words: string, { program, strategies, steps, megabytes }: Subject): string {
  const cwd = mkdtempSync(join(tmpdir(), "thunklab-"));
  const limits = `--max-steps ${steps} --max-memory ${megabytes}M --max-output 64K`;
  try {
    writeFileSync(join(cwd, "program.scm"), program);
    const args = `${words} program.scm -s ${strategies.join(",")} ${limits}`.split(" ");
    return execFileSync(BINARY, args, { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const experiment = (path: string) => readFileSync(join(repository, "experiments", path), "utf8");
