// The examples.

import type { App } from "../app.ts";
import { button, element } from "../dom.ts";
import { GALLERY } from "../examples.ts";
import type { Workspace } from "../state/workspace.ts";
import { aside } from "../views/parts.ts";
import { showDialog } from "./dialog.ts";

export function showGallery(app: App): void {
  const card = (workspace: Workspace) => {
    const label = element("span", {}, element("b", {}, workspace.name), element("small", {}, workspace.note));
    return button(label, () => app.open({ workspace }), { class: "card" });
  };
  const groups = Object.entries(GALLERY).flatMap(([title, examples]) => [
    element("h3", {}, title),
    element("div", { class: "cards" }, ...examples.map(card)),
  ]);
  showDialog("Examples", aside("Programs that you have changed stay under Files."), ...groups);
}
