// One dialog at a time, over the page.

import { type Child, button, element } from "../dom.ts";

export function showDialog(title: string, ...content: Child[]): void {
  closeDialog();
  const close = button("Close", closeDialog);
  const dialog = element(
    "dialog",
    { "aria-labelledby": "dialog-title" },
    element("div", { class: "heading" }, element("h2", { id: "dialog-title" }, title), close),
    element("div", { class: "body" }, ...content),
  );
  dialog.addEventListener("close", () => dialog.remove());
  // The dialog has no padding, so this is a press beside it.
  dialog.addEventListener("mousedown", ({ target }) => {
    if (target === dialog) dialog.close();
  });
  document.body.append(dialog);
  dialog.showModal();
}

export function closeDialog(): void {
  document.querySelector<HTMLDialogElement>("dialog[open]")?.close();
}
