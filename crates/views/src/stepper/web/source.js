// The program's text, with the expression that each run has come to.

import { badge, make, reveal } from "./dom.js";

/** @import { Cause, Data, Place, RunEvent } from "./data.js" */

/**
 * @typedef {object} Line
 * @property {Place} place
 * @property {HTMLElement} row
 * @property {HTMLButtonElement} button
 * @property {HTMLElement} badges
 * @property {HTMLElement} code
 */

export class SourceView {
  /**
   * @param {Data} data
   * @param {(line: Place) => void} onChoose
   */
  constructor(data, onChoose) {
    this.data = data;
    this.element = make("div", { class: "source", role: "group", "aria-label": "Source" });
    this.element.style.setProperty("--runs", String(data.runs.length > 1 ? Math.min(data.runs.length, 4) : 0));
    /** @type {Line[]} */
    this.lines = [];
    /** @type {Line[]} */
    this.marked = [];
    data.sources.forEach(({ name, text }, source) => {
      if (data.sources.length > 1) this.element.append(make("div", { class: "label" }, name));
      let [start, number] = [0, 1];
      for (const line of text.match(/[^\n]*\n|[^\n]+/g) ?? []) {
        this.addLine([source, start, (start += line.length)], number++, onChoose);
      }
    });
    this.element.style.setProperty("--digits", String(String(this.lines.length).length));
    if (this.lines.length > 0) this.lines[0].button.tabIndex = 0;
  }

  /**
   * @param {Place} place
   * @param {number} number
   * @param {(line: Place) => void} onChoose
   * @returns {void}
   */
  addLine(place, number, onChoose) {
    const title = `Go to the next step on line ${number}`;
    const button = make("button", { type: "button", tabindex: "-1", title, "aria-label": title }, String(number));
    const [badges, code] = [make("span", { class: "badges" }), make("code", {}, this.textOf(place))];
    const row = make("div", { class: "line" }, button, badges, code);
    const index = this.lines.push({ place, row, button, badges, code }) - 1;
    row.addEventListener("click", (event) => {
      // Dragging selects text to copy.
      if (event.target === button || (getSelection()?.isCollapsed ?? true)) onChoose(place);
    });
    // The lines are one stop for Tab.
    button.addEventListener("keydown", (event) => {
      const other = this.lines[index + ({ ArrowUp: -1, ArrowDown: 1 }[event.key] ?? NaN)];
      if (!other) return;
      event.preventDefault();
      [button.tabIndex, other.button.tabIndex] = [-1, 0];
      other.button.focus();
    });
    this.element.append(row);
  }

  /**
   * @param {Place} place
   * @returns {string}
   */
  textOf([source, start, end]) {
    return this.data.sources[source].text.slice(start, end);
  }

  /**
   * @param {RunEvent[]} events One for each run.
   * @param {Cause | undefined} cause
   * @returns {void}
   */
  show(events, cause) {
    for (const { place, code, badges } of this.marked) {
      code.textContent = this.textOf(place);
      badges.replaceChildren();
    }
    const places = events.map(({ place }) => (cause && liesWithin(place, cause.place) ? cause.place : place));
    const demands = [...events.map((event) => event.demand), ...(cause?.marks.map(([place]) => place) ?? [])];
    const all = [...places, ...demands, cause?.place].flatMap((place) => (place ? [place] : []));
    this.marked = this.lines.filter((line) => all.some((place) => overlaps(place, line.place)));
    for (const { place, code, badges } of this.marked) {
      const [source, start, end] = place;
      // Places overlap, so the text is cut at the ends of them all. Indentation is left unmarked.
      const indent = start + Math.max(0, this.textOf(place).search(/\S/));
      const ends = all.flatMap((it) => (it[0] === source ? it.slice(1) : [])).filter((at) => start < at && at < end);
      const cuts = [...new Set([start, indent, ...ends, end])].sort((a, b) => a - b);
      const pieces = cuts.slice(1).map((until, at) => {
        /** @type {Place} */
        const piece = [source, cuts[at], until];
        const covers = (/** @type {Place | undefined} */ it) => until > indent && overlaps(it, piece);
        // Where one run's expression lies within another's, the inner one is marked.
        const lengths = places.map((it) => (it && covers(it) ? it[2] - it[1] : Infinity));
        const runs = lengths.flatMap((length, run) => (length < Infinity && length === Math.min(...lengths) ? [run] : []));
        return marked(this.textOf(piece), runs, places.length, demands.some(covers), covers(cause?.place));
      });
      code.replaceChildren(...pieces);
      const here = places.flatMap((it, run) => (it && overlaps([it[0], it[1], it[1] + 1], place) ? [run] : []));
      if (places.length > 1) badges.replaceChildren(...here.map(badge));
    }
    this.reveal();
  }

  /** @returns {void} */
  reveal() {
    const rows = (/** @type {string} */ selector) => this.marked.filter(({ row }) => row.querySelector(selector)).map(({ row }) => row);
    reveal(this.element, [...rows(".demand"), ...rows("mark").reverse(), ...rows(".badge"), ...rows(".caused").reverse()]);
  }
}

/**
 * @param {Place | undefined} one
 * @param {Place} other
 * @returns {boolean}
 */
function overlaps(one, other) {
  return one?.[0] === other[0] && one[1] < other[2] && other[1] < one[2];
}

/**
 * @param {Place | undefined} inner
 * @param {Place} outer
 * @returns {boolean} Whether it is a part of `outer`, and not the whole.
 */
export function liesWithin(inner, outer) {
  return inner?.[0] === outer[0] && outer[1] <= inner[1] && inner[2] <= outer[2] && inner[2] - inner[1] < outer[2] - outer[1];
}

/**
 * Text is yellow where all the runs are. Where only some are, it has a stripe in the colour of each.
 * @param {string} text
 * @param {number[]} runs
 * @param {number} runCount
 * @param {boolean} isDemand
 * @param {boolean} isCause
 * @returns {HTMLElement}
 */
function marked(text, runs, runCount, isDemand, isCause) {
  const element = make(runs.length > 0 ? "mark" : "span", {}, text);
  element.classList.toggle("demand", isDemand);
  element.classList.toggle("caused", isCause);
  element.dataset.runs = runs.join(" ");
  if (runs.length > 0 && runs.length < runCount) {
    /** @type {(colour: string) => string} */
    const stripes = (colour) => runs.map((run, at) => `var(--${colour}-${run % 4}) 0 ${(100 * (at + 1)) / runs.length}%`).join();
    element.style.background = `linear-gradient(90deg, ${stripes("run")}) bottom / 100% 2px no-repeat, linear-gradient(${stripes("tint")})`;
  }
  return element;
}
