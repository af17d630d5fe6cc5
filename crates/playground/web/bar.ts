// The strategies that are chosen, and the tabs.

import { button, byId, element, present } from "./dom.ts";
import { VIEWS, type ViewName, type Workspace } from "./state/workspace.ts";
import { capital } from "./words.ts";

export class Bar {
  private readonly tabs: HTMLButtonElement[];

  constructor(private readonly change: (change: Partial<Workspace>) => void) {
    const tab = (view: ViewName) =>
      button(capital(view), () => change({ view }), { role: "tab", id: `tab-${view}`, "aria-controls": "view" });
    this.tabs = VIEWS.map(tab);
    byId("tabs").append(...this.tabs);
    byId("tabs").addEventListener("keydown", (event) => {
      const at = this.tabs.findIndex((it) => it === event.target);
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % VIEWS.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      this.tabs.at(to)?.focus();
      this.tabs.at(to)?.click();
    });
  }

  /** While a task hides the results, there is nothing to choose. */
  show({ strategies, task }: Workspace, view: ViewName, isHiding: boolean): void {
    this.tabs.forEach((tab, at) => {
      tab.setAttribute("aria-selected", String(VIEWS[at] === view));
      tab.tabIndex = VIEWS[at] === view ? 0 : -1;
    });
    byId("view").setAttribute("aria-labelledby", `tab-${view}`);
    for (const id of ["views", "choose", "settings"]) byId(id).hidden = isHiding;
    byId("lead").textContent = task?.kind === "mystery" ? "One of" : "Compare";
    const chip = (name: string, at: number) => {
      const remove = () => {
        this.change({ strategies: strategies.filter((_, other) => other !== at) });
        byId("choose").focus();
      };
      const canGo = !isHiding && strategies.length > 1;
      return element("span", { class: "chip" }, name, canGo && button("×", remove, { "aria-label": `Remove ${name}` }));
    };
    byId("chips").replaceChildren(...present(strategies.map(chip)));
  }
}
