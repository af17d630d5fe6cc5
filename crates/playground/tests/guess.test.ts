// How a student's guess is read.

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Outcome } from "../web/engine/protocol.ts";
import { isRight, judge, written } from "../web/views/guess.ts";

const gives = (value: string | null, output = ""): Outcome => ({ status: "ok", output, value, error: null });
const fails: Outcome = { status: "error", output: "", value: null, error: "division-by-zero" };
const loops: Outcome = { status: "limit", output: "1 2 3", value: null, error: null };

const CASES: [Outcome | null, right: string[], wrong: string[]][] = [
  [gives("5"), ["5", " 5 "], ["55", "5 5", "-5", "error", "nothing"]],
  [gives("(1 2)"), ["(1 2)", "'(1  2)", "( 1 2 )"], ["1 2", "(12)", "(2 1)"]],
  [gives("444", '"in"\n"arg"\n'), ["in arg 444", '"in", "arg", 444'], ["arg in 444", "444", "in arg"]],
  [gives("20", "ab|"), ["ab| 20", "ab|20"], ["ab 20"]],
  [gives("0", "1"), ["1 0"], ["0", "1"]],
  [gives(null, "hi\n"), ["hi"], ["hi 1", "nothing"]],
  [gives(null), ["nothing"], ["0"]],
  [fails, ["error", "An Error!", "error: division by zero", "division by zero"], ["0", "loops", "5 error", "no error"]],
  [{ ...fails, output: "a" }, ["a error"], ["error", "a b error", "a a error"]],
  [loops, ["loops", "infinite loop", "1 2 3 … never ends", "doesn't terminate"], ["error", "1 2 3"]],
  [null, ["nothing"], ["1"]],
];

test("a guess may be written in several ways", () => {
  for (const [outcome, right, wrong] of CASES) {
    for (const guess of [...right, written(outcome)]) assert.ok(isRight(guess, outcome), guess);
    for (const guess of wrong) assert.ok(!isRight(guess, outcome), guess);
  }
});

test("a wrong guess is told whose answer it is", () => {
  const remark = (guess: string) =>
    judge(guess, 0, [fails, gives("1"), gives("2"), gives("2")], ["a", "b", "c", "d"]).remark;
  assert.equal(remark("1"), "No: that is what b gives.");
  assert.equal(remark("2"), "No: that is what c and d give.");
  assert.equal(remark("3"), "No.");
});
