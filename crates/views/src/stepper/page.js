// @ts-check
"use strict";

/** @typedef {[left: number, top: number, width: number, height: number]} Area */
/** @typedef {[source: number, start: number, end: number]} Place */
/** @typedef {[from: number, until: number, fades: number, markup: string]} Piece */

/**
 * @typedef {object} RunEvent
 * @property {string} kind
 * @property {string} text
 * @property {Place | null} place
 * @property {Place | null} demand The use that needs a thunk's value.
 * @property {Area | null} frame The frame in which evaluation stands.
 * @property {Area | null} subject The thunk, the binding or the field that it is about.
 * @property {number | null} pending The innermost pending call or force.
 * @property {number} written How many entries of the transcript there are.
 * @property {number[]} counts
 */

/**
 * @typedef {object} Run
 * @property {string} strategy
 * @property {string} description
 * @property {boolean} cut Whether it was stopped before its end.
 * @property {boolean} full Whether that was for want of memory.
 * @property {Area} area
 * @property {Piece[]} pieces The parts of the diagram, with the events between which each is seen.
 * @property {RunEvent[]} events
 * @property {[text: string, outer: number | null][]} pending
 * @property {[kind: string, text: string][]} transcript
 */

/**
 * @typedef {object} Timeline
 * @property {number[][]} positions At each position, the event of each run.
 * @property {number[]} forms The position at which each top-level form begins.
 * @property {number | null} parting
 * @property {number | null} difference
 * @property {"agree" | "differ" | "undecided"} verdict
 * @property {boolean} complete Whether every run was followed to its end.
 */

/**
 * @typedef {object} Data
 * @property {{name: string, text: string}[]} sources
 * @property {string[]} counters
 * @property {string} fonts
 * @property {number} faded
 * @property {Run[]} runs
 * @property {Timeline} timeline
 */

const PENDING_SHOWN = 40;
const TRANSCRIPT_SHOWN = 500;
/** A diagram is fitted to its pane within these scales. Below them it scrolls. */
const SMALLEST = 0.6;
const LARGEST = 1.3;

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {HTMLElement}
 */
function find(selector, root = document) {
  return /** @type {HTMLElement} */ (root.querySelector(selector));
}

/**
 * @param {string} tag
 * @param {string} [text]
 * @param {string} [className]
 * @returns {HTMLElement}
 */
function make(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/**
 * Scrolls `box` alone, and only if `element` is out of sight.
 * @param {HTMLElement} box
 * @param {Element} element
 * @returns {void}
 */
function reveal(box, element) {
  const outer = box.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  /** @type {(start: number, size: number, room: number) => number} */
  const shortfall = (start, size, room) =>
    start >= 0 && start + Math.min(size, room / 2) <= room ? 0 : start - Math.max(0, room - size) / 2;
  box.scrollLeft += shortfall(inner.left - outer.left, inner.width, box.clientWidth);
  box.scrollTop += shortfall(inner.top - outer.top, inner.height, box.clientHeight);
}

/** @type {Data} */
const data = JSON.parse(find("#data").textContent ?? "");

/** One run's part of the page. */
class Pane {
  /** @param {Run} run */
  constructor(run) {
    const template = /** @type {HTMLTemplateElement} */ (find("#pane"));
    this.run = run;
    this.root = /** @type {HTMLElement} */ (find(".pane", template.content).cloneNode(true));
    /** @type {Map<number, SVGElement>} The pieces that are on the page. */
    this.drawn = new Map();
    this.part("h2").textContent = run.strategy;
    this.part(".description").textContent = this.part(".description").title = run.description;
    this.part("svg").setAttribute("viewBox", run.area.join(" "));
    this.part("svg").setAttribute("font-family", data.fonts);
    this.part(".faded").setAttribute("opacity", String(data.faded));
    /** @type {HTMLElement[]} */
    this.sources = data.sources.map(({ name, text }) => {
      if (data.sources.length > 1) this.part(".source").append(make("h3", name));
      return this.part(".source").appendChild(make("pre", text));
    });
    /** @type {Set<number>} The sources that have a mark. */
    this.marked = new Set();
    for (const name of data.counters) {
      const counter = this.part(".counters").appendChild(make("div"));
      counter.append(make("dd"), make("dt", name.replace("_", " ")));
    }
    find("main").append(this.root);
  }

  /**
   * @param {string} selector
   * @returns {HTMLElement}
   */
  part(selector) {
    return find(selector, this.root);
  }

  /**
   * @param {number} zoom
   * @returns {void}
   */
  fit(zoom) {
    const [, , width, height] = this.run.area;
    const box = this.part(".diagram");
    const across = (box.clientWidth - 1) / width;
    const whole = Math.min(across, (box.offsetHeight - 1) / height);
    const fitted = whole >= SMALLEST ? Math.min(whole, LARGEST) : Math.min(Math.max(across, SMALLEST), 0.9);
    this.part("svg").setAttribute("width", String(width * fitted * zoom));
    this.part("svg").setAttribute("height", String(height * fitted * zoom));
  }

  /**
   * @param {number} index
   * @param {boolean} waits Whether it is still where it was, while another run goes on.
   * @returns {void}
   */
  show(index, waits) {
    const { events, cut, full } = this.run;
    const event = events[index];
    const stopped = cut && index === events.length - 1;
    const count = (/** @type {string} */ name) => event.counts[data.counters.indexOf(name)];
    const step = count("calls") + count("forces");
    this.part(".when").textContent = `event ${index} of ${events.length - 1} · step ${step}`;
    const kind = this.part(".kind");
    kind.textContent = kind.dataset.kind = stopped ? "stopped" : event.kind;
    const flag = full ? "--max-memory" : "--max-events";
    const notice = stopped ? ` The run was stopped here; ${flag} raises the limit.` : "";
    this.part(".words").textContent = event.text + notice;
    this.part(".event").classList.toggle("waits", waits);
    this.showSource(event);
    this.showPending(event);
    this.showTranscript(event);
    this.showDiagram(index, event);
    this.root.querySelectorAll(".counters div").forEach((counter, at) => {
      find("dd", counter).textContent = String(event.counts[at]);
      counter.classList.toggle("changed", index > 0 && events[index - 1].counts[at] !== event.counts[at]);
    });
  }

  /**
   * @param {RunEvent} event
   * @returns {void}
   */
  showSource({ place, demand }) {
    for (const source of this.marked) this.sources[source].textContent = data.sources[source].text;
    this.marked = new Set([place, demand].flatMap((it) => (it ? [it[0]] : [])));
    for (const source of this.marked) {
      const { text } = data.sources[source];
      // The two may overlap, so the text is cut at the ends of both.
      const ends = [place, demand].flatMap((it) => (it?.[0] === source ? it.slice(1) : []));
      const cuts = [...new Set([0, ...ends, text.length])].sort((a, b) => a - b);
      const pieces = cuts.slice(1).map((end, at) => {
        const covers = (/** @type {Place | null} */ it) => it?.[0] === source && it[1] < end && end <= it[2];
        return make(covers(place) ? "mark" : "span", text.slice(cuts[at], end), covers(demand) ? "demand" : "");
      });
      this.sources[source].replaceChildren(...pieces);
    }
    for (const mark of [this.part("mark"), this.part(".demand")]) if (mark) reveal(this.part(".source"), mark);
  }

  /**
   * @param {RunEvent} event
   * @returns {void}
   */
  showPending(event) {
    /** @type {string[]} */
    const texts = [];
    for (let at = event.pending; at !== null; at = this.run.pending[at][1]) {
      texts.push(this.run.pending[at][0]);
    }
    const hidden = texts.splice(PENDING_SHOWN).length;
    if (hidden > 0) texts.push(`… ${hidden} more`);
    this.part("ol").replaceChildren(...texts.map((text) => Object.assign(make("li", text), { title: text })));
  }

  /**
   * @param {RunEvent} event
   * @returns {void}
   */
  showTranscript({ written }) {
    const first = Math.max(0, written - TRANSCRIPT_SHOWN);
    const entries = this.run.transcript.slice(first, written).map(([kind, text]) => make("span", text, kind));
    this.part(".transcript pre").replaceChildren(first > 0 ? "…" : "", ...entries);
    this.part(".transcript").scrollTop = this.part(".transcript").scrollHeight;
  }

  /**
   * @param {number} index
   * @param {RunEvent} event
   * @returns {void}
   */
  showDiagram(index, event) {
    /** @type {SVGElement[][]} */
    const [faded, solid] = [[], []];
    /** @type {Map<number, SVGElement>} */
    const drawn = new Map();
    this.run.pieces.forEach(([from, until, fades, markup], at) => {
      if (index < from || index >= until) return;
      let group = this.drawn.get(at);
      if (!group) {
        group = document.createElementNS("http://www.w3.org/2000/svg", "g");
        group.innerHTML = markup;
      }
      drawn.set(at, group);
      (index >= fades ? faded : solid).push(group);
    });
    this.drawn = drawn;
    this.fill(".faded", faded);
    this.fill(".solid", solid);
    this.outline(".current", event.frame, 5);
    this.outline(".subject", event.subject, ["delay", "force", "evaluated", "memo-hit"].includes(event.kind) ? 4 : 0);
    if (event.subject || event.frame) {
      reveal(this.part(".diagram"), this.part(event.subject ? ".subject" : ".current"));
    }
  }

  /**
   * Leaves alone the children that stay, since there may be thousands.
   * @param {string} selector
   * @param {SVGElement[]} groups
   * @returns {void}
   */
  fill(selector, groups) {
    const layer = this.part(selector);
    /** @type {Set<Element>} */
    const wanted = new Set(groups);
    for (const child of [...layer.children]) {
      if (!wanted.has(child)) child.remove();
    }
    let next = layer.firstElementChild;
    for (const group of groups) {
      if (group === next) next = group.nextElementSibling;
      else layer.insertBefore(group, next);
    }
  }

  /**
   * @param {string} selector
   * @param {Area | null} area
   * @param {number} margin
   * @returns {void}
   */
  outline(selector, area, margin) {
    const [x, y, width, height] = area ?? [0, 0, -2 * margin, -2 * margin];
    const box = { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
    for (const [name, value] of Object.entries(box)) this.part(selector).setAttribute(name, String(value));
  }
}

const { positions, forms, parting, difference, verdict, complete } = data.timeline;
const last = positions.length - 1;
const formEnds = [0, ...forms.slice(1).map((start) => start - 1), last];
const panes = data.runs.map((run) => new Pane(run));
const slider = /** @type {HTMLInputElement} */ (find("#slider"));
let position = 0;
let zoom = 1;
let linkTimer = 0;

/** @type {Record<string, () => number | null>} Where each button leads. */
const moves = {
  first: () => 0,
  "earlier-form": () => formEnds.filter((end) => end < position).pop() ?? 0,
  back: () => position - 1,
  next: () => position + 1,
  "later-form": () => formEnds.find((end) => end > position) ?? last,
  last: () => last,
  parting: () => parting,
  difference: () => difference,
};

/** @type {Record<string, string>} The button that each key presses. */
const keys = {
  Home: "first",
  "Shift+ArrowLeft": "earlier-form",
  ArrowLeft: "back",
  PageUp: "back",
  ArrowRight: "next",
  PageDown: "next",
  "Shift+ArrowRight": "later-form",
  End: "last",
  p: "parting",
  d: "difference",
  "-": "smaller",
  "+": "larger",
  "=": "larger",
};

/**
 * @param {number} wanted
 * @returns {void}
 */
function go(wanted) {
  position = Math.max(0, Math.min(last, Math.trunc(wanted) || 0));
  slider.value = String(position);
  find("#position").textContent = `${String(position).padStart(String(last).length)} / ${last}`;
  find("#parting").classList.toggle("here", position === parting);
  find("#difference").classList.toggle("here", position === difference);
  panes.forEach((pane, run) => {
    const event = positions[position][run];
    pane.show(event, event === positions[position - 1]?.[run]);
  });
  // Browsers limit how often the address may change.
  clearTimeout(linkTimer);
  linkTimer = setTimeout(() => history.replaceState(null, "", `#${position}`), 300);
}

/**
 * @param {number} factor
 * @returns {void}
 */
function rescale(factor) {
  zoom = Math.max(0.2, Math.min(5, zoom * factor));
  panes.forEach((pane) => pane.fit(zoom));
}

for (const [id, move] of Object.entries(moves)) {
  const button = /** @type {HTMLButtonElement} */ (find(`#${id}`));
  button.disabled = move() === null;
  button.addEventListener("click", () => go(move() ?? position));
}
if (parting === null) find("#parting").textContent = complete ? "They do not part" : "Alike as far as they ran";
if (difference === null) {
  find("#difference").textContent = verdict === "agree" ? "No result differs" : "Undecided: a run or a value was cut short";
}
find("#jumps").hidden = panes.length < 2;
find("#smaller").addEventListener("click", () => rescale(1 / 1.2));
find("#larger").addEventListener("click", () => rescale(1.2));
slider.max = String(last);
slider.addEventListener("input", () => go(slider.valueAsNumber));
addEventListener("resize", () => rescale(1));
addEventListener("hashchange", () => go(Number(location.hash.slice(1))));
addEventListener("keydown", (event) => {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const id = (event.shiftKey && keys[`Shift+${key}`]) || keys[key];
  if (!id || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  find(`#${id}`).click();
});
go(Number(location.hash.slice(1)));
rescale(1);
go(position);
