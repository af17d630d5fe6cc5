// A row for each form and a column for each strategy. Where they do not fit, each row stands as a list.

import { type Child, element, scrolling } from "../dom.ts";
import type { Strategy, Table } from "../engine/protocol.ts";
import { aside } from "./parts.ts";
import { lines, notes } from "./table.ts";

export interface Row {
  line: string;
  form: string;
  /** `≠` or `?`, if the strategies do not agree on it. */
  mark?: string;
  cells: Child[][];
}

/** `columns` has the strategies that share each. */
export function outcomeTable(label: string, columns: Strategy[][], rows: Row[]): HTMLElement {
  const heading = (group: Strategy[]) =>
    element(
      "th",
      { scope: "col" },
      ...group.map(({ name }) => element("div", {}, name)),
      group.length === 1 && element("small", {}, group[0]?.description),
    );
  const names = columns.map((group) => group.map(({ name }) => name).join(", "));
  const row = ({ line, form, mark, cells }: Row) =>
    element(
      "tr",
      {},
      element(
        "th",
        { scope: "row" },
        element("code", {}, form),
        element("small", {}, `line ${line}`, mark && element("b", { class: "notice" }, ` ${mark}`)),
      ),
      ...cells.map((cell, at) => element("td", { "data-strategy": names[at] ?? "" }, element("div", {}, ...cell))),
    );
  const head = element(
    "thead",
    {},
    element("tr", {}, element("th", { scope: "col" }, "form"), ...columns.map(heading)),
  );
  const table = scrolling(label, element("table", { class: "outcomes" }, head, element("tbody", {}, ...rows.map(row))));
  return element("div", { class: "outcomes-room", style: `--columns: ${columns.length + 1}` }, table);
}

/** The library's table of results ends with the line, the form, and then `columns`. */
export function resultTable(table: Table, columns: Strategy[][]): Child[] {
  if (table.rows.length === 0) {
    return [aside("No form has a value or prints anything yet. Add one that does, such as a call of your procedure.")];
  }
  const rows = table.rows.map(({ cells }): Row => {
    const [form = "", line = "", mark] = cells
      .slice(0, -columns.length)
      .map((cell) => cell[0]?.text)
      .reverse();
    return { line, form, mark, cells: cells.slice(-columns.length).map(lines) };
  });
  return [outcomeTable("Results", columns, rows), ...notes(table)];
}
