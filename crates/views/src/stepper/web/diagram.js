// One run's environment diagram. It was laid out beforehand, so this only chooses its pieces.

import { reveal, scroller } from "./dom.js";

/** @import { Area, Run } from "./data.js" */

/** The size of the diagram's text, in its own units. */
export const DIAGRAM_TEXT = 14;

/**
 * @param {string} tag
 * @param {Record<string, string>} [attributes]
 * @returns {SVGElement}
 */
function shape(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

export class DiagramView {
  /**
   * @param {Run} run
   * @param {string} fonts
   */
  constructor(run, fonts) {
    this.run = run;
    this.current = shape("rect", { class: "current", rx: "9", fill: "none" });
    this.faded = shape("g", { class: "faded" });
    this.solid = shape("g");
    this.thunk = shape("rect", { class: "thunk", fill: "none" });
    this.subject = shape("rect", { class: "subject", rx: "6", fill: "none" });
    this.svg = shape("svg", { viewBox: run.area.join(" "), "font-family": fonts, "stroke-width": "1.5", role: "img" });
    this.svg.append(this.current, this.faded, this.solid, this.thunk, this.subject);
    this.element = scroller("diagram", `Diagram under ${run.strategy}`, this.svg);
    /** @type {Map<number, SVGElement>} The pieces that are on the page. */
    this.drawn = new Map();
    /** @type {SVGElement[]} What to keep in sight, the most important last. */
    this.watched = [];
  }

  /** @returns {number} The largest scale at which all of it is seen. */
  fittingScale() {
    const [, , width, height] = this.run.area;
    return Math.min((this.element.offsetWidth - 2) / width, (this.element.offsetHeight - 2) / height);
  }

  /**
   * @param {number} scale
   * @returns {void}
   */
  resize(scale) {
    this.svg.setAttribute("width", String(this.run.area[2] * scale));
    this.svg.setAttribute("height", String(this.run.area[3] * scale));
    reveal(this.element, this.watched);
  }

  /**
   * @param {number} index
   * @returns {void}
   */
  show(index) {
    const event = this.run.events[index];
    /** @type {SVGElement[][]} */
    const [faded, solid] = [[], []];
    /** @type {Map<number, SVGElement>} */
    const drawn = new Map();
    this.run.pieces.forEach(([from, until, fades, markup], at) => {
      if (index < from || index >= until) return;
      // The Rust side has escaped the program's text in the markup.
      const group = this.drawn.get(at) ?? Object.assign(shape("g"), { innerHTML: markup });
      drawn.set(at, group);
      (index >= fades ? faded : solid).push(group);
    });
    this.drawn = drawn;
    fillLayer(this.faded, faded);
    fillLayer(this.solid, solid);
    this.svg.setAttribute("aria-label", `The environments at event ${event.number}`);
    const isAboutThunk = ["delay", "force", "evaluated", "memo-hit"].includes(event.kind);
    const frame = outline(this.current, event.frame, 5);
    const thunk = outline(this.thunk, event.thunk, 0);
    const subject = outline(this.subject, event.subject, isAboutThunk ? 4 : 0);
    // Once a thunk has made a call, what happens in that call matters more.
    this.watched = (event.forcing && !isAboutThunk ? [frame, subject, thunk] : [thunk, frame, subject]).flat();
    reveal(this.element, this.watched);
  }
}

/**
 * Leaves alone the children that stay, since there may be thousands.
 * @param {SVGElement} layer
 * @param {SVGElement[]} groups
 * @returns {void}
 */
function fillLayer(layer, groups) {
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
 * @param {SVGElement} rectangle
 * @param {Area | undefined} area
 * @param {number} margin
 * @returns {SVGElement[]} The rectangle, if it has something to go round.
 */
function outline(rectangle, area, margin) {
  const [x, y, width, height] = area ?? [0, 0, -2 * margin, -2 * margin];
  const box = { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
  for (const [name, value] of Object.entries(box)) rectangle.setAttribute(name, String(value));
  return area ? [rectangle] : [];
}
