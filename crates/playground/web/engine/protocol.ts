// What the page asks of the library, and what it gets. `src/` has the same types in Rust.

import type { Data } from "../../../views/src/stepper/web/data.js";

export interface Subject {
  program: string;
  /** Each as `-s` takes it. */
  strategies: string[];
  /** The calls and forces that one form may take. */
  steps: number;
  megabytes: number;
  dialect: string | null;
}

export type Moment = "end" | { form: number } | { events: number[] };

export type Request =
  | { job: "catalog" }
  | { job: "resolve"; strategy: string }
  | { job: "compare" | "record" | "profile" | "stepper"; subject: Subject }
  | { job: "mystery"; subject: Subject; hidden: number }
  | { job: "diagram"; subject: Subject; stop: Moment }
  | { job: "substitution"; subject: Subject; width: number; expandFirst: boolean };

export interface Answers {
  catalog: Catalog;
  resolve: Strategy;
  compare: Compared;
  /** What `thunklab compare --format json` prints. */
  record: unknown;
  profile: Profiled[];
  stepper: Data;
  mystery: Clue;
  diagram: Drawn[];
  substitution: Derivation[];
}

export type Reply = { answer: unknown } | { refusal: string };
export type Ask = <R extends Request>(request: R) => Promise<Answers[R["job"]]>;

export interface Strategy {
  name: string;
  description: string;
}

export interface Catalog {
  /** `values` has one for each of the settings. */
  presets: (Strategy & { group: string; values: string[] })[];
  settings: { name: string; values: string[]; meaning: string }[];
  dialects: string[];
}

export type Prose = [text: string, isCode: boolean][];
export type Tone = "plain" | "faint" | "strong" | "good" | "bad" | "notice";
export type Cell = { text: string; code: boolean; tone: Tone }[];

export interface Table {
  title: string | null;
  columns: { heading: string; right: boolean }[];
  rows: { cells: Cell[]; rule: boolean }[];
  notes: Prose[];
  markdown: string;
  latex: string;
}

/** A stretch of the program. */
export interface Span {
  from: number;
  to: number;
  line: number;
}

export interface Mark extends Span {
  label: string;
}

export interface Cause {
  name: string;
  strategies: [string, string];
  /** The forms that it explains, as in "lines 4 and 7". */
  lines: string;
  explanation: Prose;
  /** A sentence on the other strategies that it parts. */
  likewise: string | null;
  span: Span | null;
  marks: Mark[];
}

export interface Failure {
  kind: "error" | "limit";
  message: string;
  hints: string[];
  span: Span | null;
  marks: Mark[];
  strategies: string[];
}

export interface Outcome {
  status: "ok" | "error" | "limit" | "exit" | "interrupted";
  output: string;
  value: string | null;
  /** The error's kind. */
  error: string | null;
}

export interface Question {
  line: number;
  form: string;
  /** One for each strategy, or null if its run had ended. */
  outcomes: (Outcome | null)[];
}

export interface Compared {
  strategies: Strategy[];
  verdict: "agree" | "differ" | "undecided";
  /** The positions of the strategies in each of the last columns of `results`. */
  groups: number[][];
  results: Table;
  /** What each group printed, if `results` leaves out some of it. */
  outputs: (string | null)[];
  causes: Cause[];
  failures: Failure[];
  notes: Prose[];
  counts: Table;
  primitives: Table;
  questions: Question[];
}

export interface Clue {
  results: Table;
  output: string | null;
  failures: Failure[];
  /** Whether each strategy would have shown the same. */
  fits: boolean[];
}

export interface Profiled {
  strategy: string;
  sites: Table | null;
  census: Table | null;
  parameters: Table | null;
  marks: Mark[];
  failures: Failure[];
}

export interface Drawn {
  strategy: string;
  svg: string;
  /** The same in words. */
  text: string;
  /** Whether a limit stopped the run or one of its forms. */
  cut: boolean;
  forms: [line: number, text: string][];
}

export interface Derivation {
  strategy: string;
  byName: boolean;
  pieces: [text: string, tone: Tone][];
  cut: boolean;
}
