// The strategy is hidden, and the student writes programs to find out which it is.

import { type Child, button, element, option, scrolling } from "../dom.ts";
import { type Progress, subjectOf } from "../state/workspace.ts";
import { listed } from "../words.ts";
import { resultTable } from "./outcomes.ts";
import { failureList, failureMarks, longOutput, note, section } from "./parts.ts";
import type { Context, Shown } from "./view.ts";

export async function mystery(context: Context, hidden: number): Promise<Shown> {
  const { workspace } = context;
  const clue = await context.ask({ job: "mystery", subject: subjectOf(workspace), hidden });
  const { presets } = await context.ask({ job: "catalog" });
  const ruledOut = clue.fits.flatMap((fits, at): [number, string][] => (fits ? [] : [[at, workspace.program]]));
  const progress = { ...context.progress, evidence: { ...Object.fromEntries(ruledOut), ...context.progress.evidence } };
  context.remember({}, progress);
  const describe = (name: string) => presets.find((it) => it.name === name)?.description;
  return {
    content: [
      note(context),
      section(
        "Mystery",
        null,
        element(
          "p",
          {},
          "Your program runs under one hidden strategy. Change the program until its results tell you which.",
        ),
        ...resultTable(clue.results, [[{ name: "result", description: "" }]]),
        clue.output && longOutput("More of the output", clue.output),
        clue.failures.length > 0 && failureList(clue.failures, 1, context),
      ),
      section(
        "Which strategy is it?",
        null,
        ...verdict(hidden, progress, context),
        !progress.named?.includes(hidden) && ballot(describe, progress, context),
      ),
    ],
    marks: failureMarks(clue.failures),
  };
}

function ballot(describe: (name: string) => string | undefined, progress: Progress, context: Context): HTMLElement {
  const named = progress.named ?? [];
  let chosen = 0;
  const options = context.workspace.strategies.map((name, at) => {
    const attributes = { type: "radio", name: "strategy", required: "", ...(named.includes(at) && { disabled: "" }) };
    return option(attributes, false, () => (chosen = at), element("b", {}, name), element("small", {}, describe(name)));
  });
  const form = element(
    "form",
    {},
    ...options,
    element("button", { class: "primary", id: "answer" }, "Check my answer"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    context.change({}, { ...progress, named: [...named, chosen] });
  });
  return form;
}

/** On the last answer. It says whether the student's programs had shown it, or it was luck. */
function verdict(hidden: number, { named = [], evidence = {} }: Progress, context: Context): Child[] {
  const { strategies } = context.workspace;
  const last = named.at(-1);
  if (last === undefined) return [];
  const say = (tone: string, text: string, more: string) =>
    element("p", { role: "status", class: "verdict" }, element("b", { class: tone }, text), " ", more);
  const [name = "", proof] = [strategies[last], evidence[last]];
  if (last !== hidden) {
    if (proof === undefined)
      return [
        say("bad", `✗ It is not ${name}.`, "None of your programs has shown that yet. Can you write one that does?"),
      ];
    return [
      say("bad", `✗ It is not ${name}.`, "This program of yours would have given something else:"),
      scrolling("Your program", element("pre", { class: "output" }, proof)),
    ];
  }
  const open = strategies.filter((_, at) => at !== hidden && !(at in evidence));
  const more =
    open.length === 0
      ? "Your programs ruled out all the others."
      : `But your programs so far give the same under ${listed(open)}.`;
  const compare = () => context.change({ task: null, note: "" }, {});
  return [
    say("good", `✓ Yes, it is ${name}.`, more),
    button("Compare the strategies", compare, { class: "primary", id: "answer" }),
  ];
}
