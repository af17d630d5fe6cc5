// Links are a stored format.

import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";

import { decode, encode } from "../web/state/link.ts";
import { BLANK, type Workspace } from "../web/state/workspace.ts";
import links from "./fixtures/links-1.json" with { type: "json" };

const holding = (json: unknown) => `#v1=${deflateSync(JSON.stringify(json)).toString("base64url")}`;

test("links of version 1 still open", async () => {
  for (const { link, holds } of Object.values(links)) assert.deepEqual(await decode(link), { ...BLANK, ...holds });
});

test("a field that version 1 leaves out keeps its meaning", async () => {
  const { strategies, steps, megabytes, view, task } = await decode(holding({ program: "", later: 1 }));
  assert.deepEqual(
    [strategies, steps, megabytes, view, task],
    [["applicative", "call-by-name", "call-by-need"], 1_000_000, 64, "results", null],
  );
});

test("a link gives back what was put in, and shows none of it", async () => {
  const task = { kind: "mystery", hidden: 1 } as const;
  const workspace: Workspace = { ...BLANK, program: '"😀 \u0000 </script> #%&"', strategies: ["name", "need"], task };
  const link = await encode(workspace);
  assert.match(link, /^#v1=[\w-]+$/);
  assert.doesNotMatch(link + Buffer.from(link.slice(4), "base64url").toString(), /hidden|need/);
  assert.deepEqual(await decode(link), workspace);
  assert.deepEqual(await decode(`${link}).`), workspace);
});

test("a link that is cut or changed anywhere is refused", async () => {
  const { link } = links.steps;
  for (let at = 1; at < link.length - 1; at += 7) {
    await assert.rejects(decode(link.slice(0, at)), /damaged/);
    await assert.rejects(decode(`${link.slice(0, at)}${link[at] === "A" ? "B" : "A"}${link.slice(at + 1)}`), /damaged/);
  }
});

test("a link that holds nonsense says what is wrong", async () => {
  await assert.rejects(decode("#v2=abc"), /version 2.*newer playground/);
  await assert.rejects(decode(holding(null)), /no program/);
  await assert.rejects(decode(holding({ program: " ".repeat(3 << 20) })), /damaged/);
  const wrong = {
    program: 1,
    strategies: [],
    steps: -1,
    megabytes: 4096,
    view: "constructor",
    task: { kind: "mystery", hidden: 3 },
  };
  for (const [field, value] of Object.entries(wrong)) {
    await assert.rejects(decode(holding({ program: "", [field]: value })), new RegExp(`“${field}” is not valid`));
  }
});
