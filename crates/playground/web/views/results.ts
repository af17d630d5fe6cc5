// What happened under each strategy, then why, then what it cost.

import { type Child, button, element } from "../dom.ts";
import type { SourceMark } from "../editor/editor.ts";
import type { Cause, Compared } from "../engine/protocol.ts";
import { subjectOf } from "../state/workspace.ts";
import { capital, listed } from "../words.ts";
import { resultTable } from "./outcomes.ts";
import {
  aside,
  asides,
  failureList,
  failureMarks,
  folded,
  longOutput,
  markList,
  note,
  prose,
  section,
} from "./parts.ts";
import { marked, questions } from "./predict.ts";
import { MOST_PANES, stepTo } from "./steps.ts";
import { copyTools, tableOf } from "./table.ts";
import type { Context, View } from "./view.ts";

const COUNTERS = [
  ["thunk", "An expression that has been put aside, to be evaluated when its value is needed."],
  ["calls", "Calls of procedures that are not built in. A let is one too."],
  ["primitive calls", "Calls of built-in procedures, such as + and car."],
  ["thunks created", "Operands, fields and promises that were delayed."],
  ["forces", "The times that a thunk began to be evaluated."],
  ["memo hits", "The times that a thunk was needed and already had its value."],
  ["never forced", "Thunks that were never evaluated."],
  ["re-evaluations", "Forces of a thunk after its first."],
];

const VERDICTS = {
  agree: "The strategies agree.",
  differ: "The strategies differ.",
  undecided: "The comparison is undecided.",
};

export const results: View = async (context) => {
  const { workspace, progress } = context;
  const compared = await context.ask({ job: "compare", subject: subjectOf(workspace) });
  const isTask = workspace.task?.kind === "predict";
  if (isTask && !progress.revealed) return { content: [note(context), questions(compared, context)] };
  const { strategies, failures, causes } = compared;
  // What goes wrong under every strategy is a fault in the program, so it comes first.
  const faults = failures.filter((it) => it.strategies.length === strategies.length);
  const others = failures.filter((it) => !faults.includes(it));
  return {
    content: [
      note(context),
      isTask && marked(compared, context),
      faults.length > 0 && element("div", { class: "faults" }, failureList(faults, strategies.length, context)),
      resultSection(compared),
      causes.length > 0 && section("Why they differ", null, ...causes.map((cause) => causeCard(cause, context))),
      countSection(compared),
      others.length > 0 && section("Errors and limits", null, failureList(others, strategies.length, context)),
    ],
    marks: [...failureMarks(failures), ...causes.flatMap(causeMarks)],
    summary: strategies.length > 1 ? VERDICTS[compared.verdict] : "The results are shown.",
  };
};

function resultSection({ results, groups, strategies, outputs, notes }: Compared): HTMLElement {
  const columns = groups.map((group) => strategies.filter((_, at) => group.includes(at)));
  const printed = columns.map((group, at) => {
    const output = outputs[at];
    return output && longOutput(`More of the output under ${listed(group.map(({ name }) => name))}`, output);
  });
  return section(
    "Results",
    results.rows.length > 0 && copyTools(results),
    ...resultTable(results, columns),
    ...printed,
    ...notes.map((it) => aside(element("b", {}, "Note: "), ...prose(it))),
  );
}

function causeCard(cause: Cause, context: Context): HTMLElement {
  const step = () => stepTo(cause, context);
  return element(
    "div",
    { class: "cause" },
    element(
      "div",
      { class: "heading" },
      element(
        "h3",
        {},
        cause.name === "unknown" ? "Cause unknown" : capital(cause.name.replaceAll("-", " ")),
        element("span", { class: "faint" }, ` on ${cause.lines}`),
      ),
      element(
        "div",
        { class: "tools" },
        cause.span && button("Show in program", () => cause.span && context.select(cause.span), { class: "quiet" }),
        context.workspace.strategies.length <= MOST_PANES && button("Show the step", step, { class: "quiet" }),
      ),
    ),
    element("p", {}, ...prose(cause.explanation)),
    markList(cause.marks, context),
    cause.likewise && aside(cause.likewise),
  );
}

function causeMarks({ span, explanation, marks }: Cause): SourceMark[] {
  const label = explanation.map(([text]) => text).join("");
  return [...(span ? [{ ...span, label, kind: "cause" as const }] : []), ...asides(marks)];
}

function countSection({ counts, primitives }: Compared): Child {
  const meanings = COUNTERS.flatMap(([name, meaning]) => [element("dt", {}, name), element("dd", {}, meaning)]);
  return section(
    "Counts",
    copyTools(counts),
    ...tableOf(counts, "Counts"),
    folded("What is counted", element("dl", {}, ...meanings)),
    primitives.columns.length > 1 &&
      folded("Calls of each primitive", ...tableOf(primitives, "Calls of each primitive"), copyTools(primitives)),
  );
}
