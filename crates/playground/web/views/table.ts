// A table from the library, and the buttons that copy it.

import { type Child, element, scrolling } from "../dom.ts";
import type { Cell, Table } from "../engine/protocol.ts";
import { copyButton } from "../files.ts";
import { aside, prose } from "./parts.ts";

export const lines = (cell: Cell): HTMLElement[] =>
  cell.map(({ text, code, tone }) => element("div", { class: `${tone}${code ? " code" : ""}` }, text));

export const notes = (table: Table) => table.notes.map((it) => aside(...prose(it)));

export function tableOf(table: Table, label: string): Child[] {
  const side = (at: number) => ({ class: table.columns[at]?.right ? "right" : "left" });
  const headings = table.columns.map(({ heading }, at) => element("th", { scope: "col", ...side(at) }, heading));
  const rows = table.rows.map(({ cells, rule }) =>
    element("tr", rule ? { class: "rule" } : {}, ...cells.map((cell, at) => element("td", side(at), ...lines(cell)))),
  );
  const head = element("thead", {}, element("tr", {}, ...headings));
  return [
    scrolling(label, element("table", { class: "figures" }, head, element("tbody", {}, ...rows))),
    ...notes(table),
  ];
}

export function copyTools(table: Table): HTMLElement {
  return element(
    "div",
    { class: "tools" },
    copyButton("Copy Markdown", () => table.markdown, { class: "quiet" }),
    copyButton("Copy LaTeX", () => table.latex, { class: "quiet" }),
  );
}
