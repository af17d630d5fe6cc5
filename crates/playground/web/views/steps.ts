// The stepper, which is the one that `thunklab trace --format html` writes.

import { mountStepper } from "../../../views/src/stepper/web/stepper.js";
import { element } from "../dom.ts";
import { subjectOf } from "../state/workspace.ts";
import { aside } from "./parts.ts";
import type { Context, View } from "./view.ts";

export const MOST_PANES = 4;

export function stepperData({ workspace, ask }: Context) {
  return ask({ job: "stepper", subject: { ...subjectOf(workspace), strategies: workspace.strategies.slice(0, MOST_PANES) } });
}

export const steps: View = async (context) => {
  const { strategies, position } = context.workspace;
  const data = await stepperData(context);
  const root = element("div", { class: "stepper-root" });
  return {
    content: [strategies.length > MOST_PANES && aside("These are the first four strategies. Remove some to step through the others."), root],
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
