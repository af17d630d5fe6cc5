// Compiles the library to WebAssembly.

import { execFileSync } from "node:child_process";
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

import { type Metadata, ofCrates } from "./licences.ts";
import { engine, repository, target } from "./paths.ts";

const TARGET = "wasm32-unknown-unknown";
const PACKAGE = "thunklab-playground";
const STACK = 4 << 20;
/** A run that needs more ends with a message, before the browser would close the page. */
const MEMORY = 1536 << 20;

function run(program: string, args: string[], env: Record<string, string> = {}): string {
  return execFileSync(program, args, {
    cwd: repository,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
    encoding: "utf8",
    maxBuffer: 64 << 20,
  });
}

const words = (line: string) => line.split(" ");

if (!existsSync(run("rustc", words(`--print target-libdir --target ${TARGET}`)).trim())) {
  console.error(`Rust cannot compile for browsers yet. Type: rustup target add ${TARGET}`);
  process.exit(1);
}

// The places of panics would otherwise put the builder's folders in the page.
const folders = {
  cargo: process.env.CARGO_HOME ?? join(homedir(), ".cargo"),
  rust: run("rustc", words("--print sysroot")).trim(),
  thunklab: repository,
};
const flags = Object.entries(folders).map(([name, path]) => `--remap-path-prefix=${path}=${name}`);
run(
  "cargo",
  words(
    `rustc --locked -p ${PACKAGE} --crate-type cdylib --target ${TARGET} --profile web ` +
      `-- -Clink-arg=-zstack-size=${STACK} -Clink-arg=--max-memory=${MEMORY}`,
  ),
  { CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f") },
);

const wasm = join(target, TARGET, "web", "thunklab_playground.wasm");
const bindgen = "run --locked -p thunklab-bindgen --example bindgen --features tool";
run("cargo", [...words(bindgen), "--target-dir", join(engine, "tool"), "--", wasm, engine]);
renameSync(join(engine, "engine.js"), join(engine, "engine.mjs"));

const linked = `tree --locked -p ${PACKAGE} --target ${TARGET} -e normal,no-proc-macro --prefix none`;
const metadata = `metadata --locked --format-version 1 --filter-platform ${TARGET}`;
const licences = ofCrates(run("cargo", words(linked)), JSON.parse(run("cargo", words(metadata))) as Metadata);
writeFileSync(join(engine, "licences.json"), JSON.stringify(licences));
