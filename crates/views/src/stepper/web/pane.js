// One run: what has just happened, the diagram, the pending calls and forces, and the counters.

import { DiagramView } from "./diagram.js";
import { badge, make, scroller } from "./dom.js";
import { liesWithin } from "./source.js";

/** @import { Cause, Data, RunEvent } from "./data.js" */

const PENDING_SHOWN = 40;

export class Pane {
  /**
   * @param {Data} data
   * @param {number} index
   */
  constructor(data, index) {
    const run = (this.run = data.runs[index]);
    const name = () => [data.runs.length > 1 ? badge(index) : "", make("strong", { title: run.description }, run.strategy)];
    this.names = data.counters;
    this.when = make("span", { class: "when" });
    this.kind = make("span", { class: "kind" });
    this.words = make("span", { class: "words" });
    this.notice = make("span", { class: "notice" });
    this.sentence = make("p", { class: "event", "aria-live": "polite" }, this.kind, " ", this.words, " ", this.notice);
    this.diagram = new DiagramView(run, data.fonts);
    this.pending = make("ol");
    this.counts = data.counters.map(() => make("dd"));
    const counters = data.counters.map((it, at) => make("div", {}, make("dt", {}, counterName(it)), this.counts[at]));
    this.element = make(
      "section",
      { class: `pane run-${index % 4}`, "aria-label": run.strategy },
      make("div", { class: "now" }, make("div", { class: "heading" }, ...name(), this.when), this.sentence),
      make(
        "div",
        { class: "state" },
        make("div", { class: "heading" }, ...name()),
        this.diagram.element,
        scroller("pending", `Pending under ${run.strategy}`, make("span", { class: "label" }, "Pending"), this.pending),
        make("dl", { class: "counters" }, ...counters),
      ),
    );
  }

  /**
   * @param {number} index
   * @param {boolean} waits Whether it is still where it was, while another run goes on.
   * @param {Cause | undefined} cause
   * @returns {void}
   */
  show(index, waits, cause) {
    const { events, cut } = this.run;
    const event = events[index];
    const count = (/** @type {string} */ name) => event.counts[this.names.indexOf(name)];
    this.when.textContent = `${waits ? "waits at " : ""}event ${event.number}`;
    this.when.title = `${count("calls") + count("forces")} calls and forces so far`;
    this.kind.textContent = this.kind.dataset.kind = cut && index === events.length - 1 ? "stopped" : event.kind;
    const isPart = cause !== undefined && liesWithin(event.place, cause.place);
    this.words.textContent = event.text + (isPart && event.kind !== "error" ? " This is part of evaluating the expression in bold." : "");
    this.notice.textContent = this.noticeAt(index);
    this.sentence.classList.toggle("waits", waits);
    this.showPending(event);
    this.counts.forEach((counter, at) => {
      counter.textContent = String(event.counts[at]);
      counter.parentElement?.classList.toggle("changed", !waits && index > 0 && events[index - 1].counts[at] !== event.counts[at]);
    });
    this.diagram.show(index);
  }

  /**
   * @param {number} index
   * @returns {string}
   */
  noticeAt(index) {
    const { events, cut, full } = this.run;
    const missing = index > 0 ? events[index].number - events[index - 1].number - 1 : 0;
    const gap = missing === 1 ? "1 event before this is left out." : `${missing.toLocaleString("en")} events before this are left out.`;
    const end = `The run was stopped here, at the limit on ${full ? "memory" : "events"}.`;
    return [missing > 0 ? gap : "", cut && index === events.length - 1 ? end : ""].join(" ").trim();
  }

  /**
   * @param {RunEvent} event
   * @returns {void}
   */
  showPending(event) {
    /** @type {string[]} */
    const texts = [];
    let at = event.pending ?? null;
    const depth = at === null ? 0 : this.run.pending[at][2];
    for (; at !== null && texts.length < PENDING_SHOWN; at = this.run.pending[at][1]) texts.push(this.run.pending[at][0]);
    if (depth > texts.length) texts.push(`… ${depth - texts.length} more`);
    this.pending.replaceChildren(...texts.map((text) => make("li", {}, text)));
  }
}

/**
 * @param {string} name As in JSON.
 * @returns {string}
 */
function counterName(name) {
  return { primitive_calls: "primitives", thunks_created: "thunks", reevaluations: "re-evaluations" }[name] ?? name.replace("_", " ");
}
