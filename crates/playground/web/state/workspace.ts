// All that a link holds. It is a stored format: see docs/playground.md.

import type { Subject } from "../engine/protocol.ts";

export const VIEWS = ["results", "steps", "substitution", "diagram", "profile"] as const;
export type ViewName = (typeof VIEWS)[number];

export const LONGEST_PROGRAM = 200_000;
export const LONGEST_NOTE = 1000;
export const MOST_STRATEGIES = 20;

/** `hidden` is a position in `strategies`. With null, one is drawn when the link is opened. */
export type Task = { kind: "predict" } | { kind: "mystery"; hidden: number | null };

export interface Workspace extends Subject {
  name: string;
  /** What to look for. */
  note: string;
  view: ViewName;
  /** The stepper's, which checks it. */
  position: { step: number; cause?: number } | null;
  /** What the diagram shows: the end, the stepper's position, or the end of the form with this number. */
  moment: "end" | "step" | number;
  expandFirst: boolean;
  /** The strategy whose profile is shown. */
  profiled: string | null;
  task: Task | null;
}

/** What a student has done of a task. No link holds it. */
export interface Progress {
  /** For each question, one for each strategy. */
  guesses?: string[][];
  revealed?: boolean;
  /** The first program that showed that the mystery is not this strategy. */
  evidence?: Record<number, string>;
  /** The strategies that the student has named, in order. */
  named?: number[];
}

/** What a link means by leaving a field out. These never change within a version. */
export const BLANK: Workspace = {
  name: "program",
  note: "",
  program: "",
  strategies: ["applicative", "call-by-name", "call-by-need"],
  steps: 1_000_000,
  megabytes: 64,
  dialect: null,
  view: "results",
  position: null,
  moment: "end",
  expandFirst: false,
  profiled: null,
  task: null,
};

export function subjectOf({ program, strategies, steps, megabytes, dialect }: Workspace): Subject {
  return { program, strategies, steps, megabytes, dialect };
}

const isText = (value: unknown, longest: number) => typeof value === "string" && value.length <= longest;
const isWhole = (value: unknown, least: number, most: number) =>
  typeof value === "number" && Number.isInteger(value) && least <= value && value <= most;
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const CHECKS: Record<keyof Workspace, (value: unknown, all: Workspace) => boolean> = {
  name: (it) => isText(it, 255),
  note: (it) => isText(it, LONGEST_NOTE),
  program: (it) => isText(it, LONGEST_PROGRAM),
  strategies: (it) =>
    Array.isArray(it) && isWhole(it.length, 1, MOST_STRATEGIES) && it.every((text) => isText(text, 500)),
  steps: (it) => isWhole(it, 1, 1e10),
  megabytes: (it) => isWhole(it, 1, 256),
  dialect: (it) => it === null || isText(it, 50),
  view: (it) => VIEWS.some((view) => view === it),
  position: (it) => it === null || (isRecord(it) && isWhole(it.step, 0, 1e10)),
  moment: (it) => it === "end" || it === "step" || isWhole(it, 1, LONGEST_PROGRAM),
  expandFirst: (it) => typeof it === "boolean",
  profiled: (it) => it === null || isText(it, 500),
  task: (it, { strategies }) => {
    if (!isRecord(it)) return it === null;
    const hides = it.hidden === null || isWhole(it.hidden, 0, strategies.length - 1);
    return it.kind === "predict" || (it.kind === "mystery" && hides);
  },
};

/** From JSON that anybody may have written. Fields that this release does not know are dropped. */
export function checked(json: unknown): Workspace {
  if (!isRecord(json) || !("program" in json)) throw new Error("it holds no program");
  const workspace = { ...BLANK };
  for (const [field, isValid] of Object.entries(CHECKS)) {
    if (!(field in json)) continue;
    if (!isValid(json[field], workspace)) throw new Error(`its “${field}” is not valid`);
    Object.assign(workspace, { [field]: json[field] });
  }
  return workspace;
}
