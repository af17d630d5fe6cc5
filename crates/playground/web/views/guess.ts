// Whether what a student typed is what a form gave.

import type { Outcome } from "../engine/protocol.ts";
import { listed } from "../words.ts";

const ENDLESS =
  /^(it )?(loops?( for ?ever)?|(an? )?(endless|infinite)( loop| recursion)?|(runs )?for ?ever|diverges|hangs|(never|does not|doesnt|did not) (end|finish|return|stop|terminate)e?s?)\b/i;
const FAILURE = /^(an )?(error\b|fails\b)/i;

/** Quote marks, commas and the amount of space do not count. */
const plain = (text: string) =>
  text
    .replace(/["'“”‘’]/g, "")
    .replace(/[\s,;]+/g, " ")
    .replace(/(?<=\() | (?=\))/g, "")
    .trim();

/** Whether `guess` says how the form ended, apart from what it printed. */
function endsSo(guess: string, { status, value, error }: Outcome): boolean {
  if (status === "ok") return value === null ? /^(|nothing|none|no value)$/i.test(guess) : guess === plain(value);
  if (status === "exit") return /^exit/i.test(guess);
  if (error === null) return ENDLESS.test(guess);
  return (
    FAILURE.test(guess) ||
    guess
      .toLowerCase()
      .replaceAll(" ", "-")
      .replace(/-error$/, "") === error
  );
}

export function isRight(typed: string, outcome: Outcome | null): boolean {
  const guess = plain(typed);
  if (!outcome) return /^(nothing|not reached)$/i.test(guess);
  // Nobody can write down all that an endless form prints.
  if (outcome.status === "limit")
    return guess.split(" ").some((_, at, words) => endsSo(words.slice(at).join(" "), outcome));
  const output = plain(outcome.output);
  return guess.startsWith(output) && endsSo(guess.slice(output.length).trim(), outcome);
}

export interface Judgement {
  isRight: boolean;
  remark: string;
}

/** `outcomes` has one for each of `strategies`, and the guess is about the one `at`. */
export function judge(guess: string, at: number, outcomes: (Outcome | null)[], strategies: string[]): Judgement {
  const outcome = outcomes[at] ?? null;
  if (isRight(guess, outcome)) return { isRight: true, remark: "Right." };
  const givers = strategies.filter((_, other) => isRight(guess, outcomes[other] ?? null));
  let remark = "No.";
  if (givers.length > 0) remark = `No: that is what ${listed(givers)} ${givers.length === 1 ? "gives" : "give"}.`;
  else if (outcome?.output && endsSo(plain(guess), outcome))
    remark = "That is how it ends, but it prints something first.";
  else if (outcome?.output && plain(guess) === plain(outcome.output))
    remark = "That is what it prints, but not how it ends.";
  return { isRight: false, remark };
}

/** As a student might have written it. */
export function written(outcome: Outcome | null): string {
  if (!outcome) return "not reached";
  const { status, output, value, error } = outcome;
  if (status === "limit") return "did not finish";
  const ending = status === "ok" ? value : error === null ? status : `error: ${error.replaceAll("-", " ")}`;
  return [output.trim(), ending].filter(Boolean).join("\n") || "nothing";
}
