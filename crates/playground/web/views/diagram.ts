// Each strategy's environment diagram at one moment, as a picture to save.

import { clampPosition, eventsAt } from "../../../views/src/stepper/web/position.js";
import { button, element, field, scrolling, select } from "../dom.ts";
import type { Drawn } from "../engine/protocol.ts";
import { download, stem } from "../files.ts";
import { type Workspace, subjectOf } from "../state/workspace.ts";
import { folded, section } from "./parts.ts";
import { stepped, stepperData } from "./steps.ts";
import type { Context, View } from "./view.ts";

export const diagram: View = async (context) => {
  const { workspace } = context;
  const subject = subjectOf(workspace);
  const atEnd = await context.ask({ job: "diagram", subject, stop: "end" });
  const forms = atEnd.map((it) => it.forms).reduce((most, it) => (it.length > most.length ? it : most));
  const moment = typeof workspace.moment === "number" && workspace.moment > forms.length ? "end" : workspace.moment;
  let drawn = atEnd;
  if (moment === "step") drawn = await atStep(context);
  else if (moment !== "end") drawn = await context.ask({ job: "diagram", subject, stop: { form: moment } });
  const moments: [string, string][] = [
    ["end", "at the end"],
    ["step", "where the Steps tab stands"],
    ...forms.map(([line, text], at): [string, string] => [String(at + 1), `after line ${line}: ${text}`]),
  ];
  const choose = (value: string) =>
    context.change({ moment: value === "end" || value === "step" ? value : Number(value) });
  return {
    content: [
      field("Draw the environments", select(moments, String(moment), choose, { id: "moment" })),
      element("div", { class: "pictures" }, ...drawn.map((it) => picture(it, workspace))),
    ],
  };
};

async function atStep(context: Context): Promise<Drawn[]> {
  const data = await stepperData(context);
  const indexes = eventsAt(data, clampPosition(data, context.workspace.position));
  const events = indexes.map((index, run) => data.runs[run]?.events[index]?.number ?? 0);
  return context.ask({ job: "diagram", subject: stepped(context.workspace), stop: { events } });
}

function picture({ strategy, svg, text, cut }: Drawn, { name }: Workspace): HTMLElement {
  const save = () => download(`${stem(name)}-${stem(strategy)}.svg`, "image/svg+xml", svg);
  const alt = text.split("\n", 1)[0] ?? "";
  const width = Number(/ width="(\d+)"/.exec(svg)?.[1]);
  // As an image, it can run no script, whatever it holds.
  const image = element("img", {
    src: `data:image/svg+xml,${encodeURIComponent(svg)}`,
    alt,
    style: `--width: ${width}`,
  });
  return section(
    strategy,
    button("Save as SVG", save, { class: "quiet" }),
    scrolling(alt, image),
    cut && element("p", { class: "notice" }, "A limit stopped this run, so it is drawn as it stood then."),
    folded("In words", scrolling(`${strategy} in words`, element("pre", { class: "output" }, text))),
  );
}
