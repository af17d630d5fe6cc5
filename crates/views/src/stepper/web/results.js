// What each top-level form has written and given so far, under each strategy.

import { badge, make, scroller } from "./dom.js";

/** @import { Data, RunEvent } from "./data.js" */

/** Of each run, the last so many. */
const ENTRIES_SHOWN = 500;

export class ResultsView {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.forms = new Map(data.timeline.forms.map((form) => [form.number, form]));
    this.list = make("dl");
    this.element = scroller("results", "Results", make("div", { class: "label" }, "Results so far"), this.list);
    this.shown = "";
  }

  /**
   * @param {RunEvent[]} events One for each run.
   * @param {number} step
   * @returns {void}
   */
  show(events, step) {
    /** @type {Map<number, [kind: string, text: string][][]>} For each form, the entries of each run. */
    const rows = new Map();
    events.forEach(({ written }, run) => {
      const first = Math.max(0, written - ENTRIES_SHOWN);
      this.data.runs[run].transcript.slice(first, written).forEach(([kind, text, form], at) => {
        const row = rows.get(form) ?? events.map(() => []);
        rows.set(form, row);
        const last = row[run].at(-1);
        if (kind === "output" && last?.[0] === "output") last[1] += text;
        else row[run].push([kind, at === 0 && first > 0 && kind === "output" ? `…${text}` : text]);
      });
    });
    const items = [...rows].sort(([a], [b]) => a - b).flatMap(([number, row]) => {
      const form = this.forms.get(number);
      if (!form) return [];
      const label = make("dt", {}, make("span", { class: "number" }, String(form.line)), make("code", {}, form.text));
      return [make("div", { class: form.differs && step >= form.end ? "differs" : "" }, label, ...outcomes(row))];
    });
    this.list.replaceChildren(...items);
    const shown = events.map((event) => event.written).join();
    if (shown !== this.shown) this.reveal();
    this.shown = shown;
  }

  /** @returns {void} */
  reveal() {
    this.element.scrollTop = this.element.scrollHeight;
  }
}

/**
 * Runs that gave the same stand together.
 * @param {[kind: string, text: string][][]} row
 * @returns {HTMLElement[]}
 */
function outcomes(row) {
  /** @type {Map<string, number[]>} */
  const groups = new Map();
  row.forEach((entries, run) => {
    const key = JSON.stringify(entries);
    if (entries.length > 0) groups.set(key, [...(groups.get(key) ?? []), run]);
  });
  return [...groups.values()].map((runs) => {
    const entries = row[runs[0]].map(([kind, text]) => make("span", { class: kind }, text));
    return make("dd", {}, ...(row.length > 1 ? runs.map(badge) : []), make("samp", {}, ...entries));
  });
}
