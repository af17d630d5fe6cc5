// Says why the runs part, or why a search found nothing.

import { badge, make } from "./dom.js";

/** @import { Data } from "./data.js" */

export class ExplanationView {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.element = make("div", { class: "explanation", role: "status" });
  }

  /**
   * @param {string} text
   * @returns {void}
   */
  say(text) {
    this.element.replaceChildren(...(text ? [make("p", {}, text)] : []));
  }

  /**
   * @param {number} index
   * @returns {void}
   */
  explain(index) {
    const { causes, runs } = this.data;
    const cause = causes[index];
    const title = causes.length > 1 ? `Cause ${index + 1} of ${causes.length}` : "Why they part";
    const [one, other] = cause.runs.map((run) => (runs.length > 2 ? badge(run) : ""));
    const heading = [make("strong", {}, title), cause.lines && `, for ${cause.lines}`, ...(one ? [": ", one, " and ", other] : [])];
    this.element.replaceChildren(
      make("p", {}, ...heading),
      make("p", { class: "why" }, ...cause.explanation.map(([text, isCode]) => (isCode ? make("code", {}, text) : text))),
      ...cause.marks.map(([, line, label]) => make("p", { class: "label" }, `Line ${line}, boxed: ${label}.`)),
    );
  }
}
