// Programs that run away.

import assert from "node:assert/strict";

import { VIEWS } from "../../web/state/workspace.ts";
import { linkTo } from "../support/browser.ts";
import type { Test } from "../support/reader.ts";

const RUNAWAYS = `(define (loop) (loop))
(define (sink n) (+ 1 (sink (+ n 1))))
(define (flood) (display "and on and on") (flood))
(define (grow text) (if (string? text) (grow (string-append text text text text))))
(loop) (sink 0) (flood) (grow "a") 'still-here`;

export function limits(test: Test): void {
  test("a limit stops each runaway form, in every tab", async (reader) => {
    await reader.visit(await linkTo({ program: RUNAWAYS, strategies: ["applicative"] }));
    const endings = await reader.texts('[aria-label="Results"] td > div > :last-child');
    const limits = ["too many steps", "too many steps", "too much output", "out of memory"];
    assert.deepEqual(endings, [...limits.map((it) => `did not finish (${it})`), "still-here"]);
    for (const view of VIEWS) {
      await reader.press(`#tab-${view}`);
      assert.deepEqual(await reader.texts("p.faults"), [], view);
      assert.ok((await reader.text()).length < 300_000, view);
    }
  });

  test("runaway recursion with no limit on steps meets the limit on memory", async (reader) => {
    await reader.visit(await linkTo({ program: "(define (f) (+ 1 (f))) (f)", steps: 1e10 }));
    assert.deepEqual(new Set(await reader.results()), new Set(["did not finish (out of memory)"]));
  });

  test("nesting up to the limit fits the browser's stack, and more is refused", async (reader) => {
    const nested = (depth: number) => `(define (id x) x) ${"(id ".repeat(depth)}1${")".repeat(depth)}`;
    await reader.visit(await linkTo({ program: nested(245) }));
    assert.deepEqual(await reader.results(), ["1", "1", "1"]);
    for (const view of VIEWS) {
      await reader.press(`#tab-${view}`);
      assert.deepEqual(await reader.texts("p.faults"), [], view);
    }
    await reader.visit(await linkTo({ program: nested(20_000) }));
    assert.match(await reader.text(), /nest more than 250 deep/);
  });

  test("Stop ends a run that would take hours, and the page goes on", async (reader) => {
    const program = `(define (loop) (loop)) ${"(loop) ".repeat(1000)}`;
    await reader.page.goto(await linkTo({ program, steps: 1e10 }));
    await reader.press("Stop");
    assert.match(await reader.text(), /Stopped/);
    await reader.until(() => Promise.resolve(reader.page.workers().length === 0), "the worker to end");
    await reader.write("(* 6 7)");
    assert.deepEqual(await reader.results(), ["42", "42", "42"]);
  });
}
