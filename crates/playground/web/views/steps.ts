// The stepper, which is the one that `thunklab trace --format html` writes.

import { clampPosition } from "../../../views/src/stepper/web/position.js";
import { mountStepper } from "../../../views/src/stepper/web/stepper.js";
import style from "../../../views/src/stepper/web/stepper.css";
import { element } from "../dom.ts";
import type { Cause, Subject } from "../engine/protocol.ts";
import { type Workspace, subjectOf } from "../state/workspace.ts";
import { aside } from "./parts.ts";
import type { Context, View } from "./view.ts";

export const MOST_PANES = 4;

export function stepped(workspace: Workspace): Subject {
  return { ...subjectOf(workspace), strategies: workspace.strategies.slice(0, MOST_PANES) };
}

export const stepperData = ({ workspace, ask }: Context) => ask({ job: "stepper", subject: stepped(workspace) });

export function stepTo({ name, span }: Cause, context: Context): void {
  context.work(async (ask) => {
    const data = await stepperData({ ...context, ask });
    const cause = data.causes.findIndex(
      (it) => it.name === name && it.place[1] === span?.from && it.place[2] === span.to,
    );
    context.change({ view: "steps", position: clampPosition(data, { cause }), moment: "step" });
  });
}

export const steps: View = async (context) => {
  const { strategies, position } = context.workspace;
  const data = await stepperData(context);
  // In a shadow tree, the stepper's style and the page's cannot meet.
  const [host, root] = [element("div", { id: "stepper" }), element("div", { style: "height: 100%" })];
  host.attachShadow({ mode: "open", delegatesFocus: true }).append(element("style", {}, style), root);
  return {
    content: [
      strategies.length > MOST_PANES &&
        aside("These are the first four strategies. Remove some to step through the others."),
      host,
    ],
    mount() {
      const stepper = mountStepper(root, data, {
        position,
        onMove: (position) => context.remember({ position, moment: "step" }),
      });
      // The arrow keys should step, unless they are being used to move among the tabs.
      if (!document.querySelector("[role=tab]:focus-visible, dialog[open]")) stepper.focus();
      return stepper.destroy;
    },
  };
};
