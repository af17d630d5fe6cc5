// The stepper: puts the views together, and moves them as one.

import { Controls } from "./controls.js";
import { make } from "./dom.js";
import { ExplanationView } from "./explanation.js";
import { Pane } from "./pane.js";
import { clampPosition, eventsAt } from "./position.js";
import { ResultsView } from "./results.js";
import { Scale } from "./scale.js";
import { SOUGHT, seek, seekLine } from "./seek.js";
import { SourceView } from "./source.js";

/** @import { Data, Place } from "./data.js" */
/** @import { Position } from "./position.js" */

/**
 * Fills `root`, which should be given a height. The page needs `theme.css` and `stepper.css`.
 * The stepper takes keys only while the focus is inside it: `focus` puts it there.
 * @param {HTMLElement} root
 * @param {Data} data
 * @param {{position?: unknown, onMove?: (position: Position) => void}} [options] `position` is one
 *   that `onMove` was given, and may be damaged. `onMove` is called only when the reader moves.
 * @returns {{destroy: () => void, focus: () => void}}
 */
export function mountStepper(root, data, { position, onMove } = {}) {
  const stepper = new Stepper(data, onMove);
  root.replaceChildren(stepper.element);
  stepper.show(clampPosition(data, position));
  stepper.fit();
  const observer = new ResizeObserver(() => stepper.fit());
  observer.observe(stepper.element);
  return {
    destroy() {
      observer.disconnect();
      stepper.element.remove();
    },
    focus: () => stepper.element.focus({ preventScroll: true }),
  };
}

class Stepper {
  /**
   * @param {Data} data
   * @param {((position: Position) => void) | undefined} onMove
   */
  constructor(data, onMove) {
    this.data = data;
    this.onMove = onMove;
    /** @type {Position} */
    this.position = { step: 0 };
    this.controls = new Controls(data, (action, direction) => this.act(action, direction), (step) => this.go(step));
    this.source = new SourceView(data, (line) => this.goToLine(line));
    this.explanation = new ExplanationView(data);
    this.results = new ResultsView(data);
    this.panes = data.runs.map((_, run) => new Pane(data, run));
    this.scale = new Scale(this.panes.map((pane) => pane.diagram));
    const layout = make(
      "div",
      { class: "layout", "data-panes": this.panes.length > 4 ? "many" : String(this.panes.length) },
      this.controls.moves,
      this.controls.seeks,
      make("div", { class: "program" }, this.source.element, this.explanation.element, this.results.element),
      make("div", { class: "panes" }, ...this.panes.map((pane) => pane.element)),
    );
    this.element = make("div", { class: "stepper", tabindex: "-1" }, layout);
    this.element.addEventListener("keydown", (event) => this.controls.press(event));
    // After a click in a diagram, the arrow keys should still step.
    this.element.addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest(".scrolls")) this.element.focus({ preventScroll: true });
    });
    for (const action of ["parting", "difference", ...Object.keys(SOUGHT)]) {
      this.controls.set(action, "disabled", this.target(action, 1) === null);
    }
    this.controls.set("fit", "pressed", false);
  }

  /**
   * Where an action leads, if anywhere.
   * @param {string} action
   * @param {1 | -1} direction
   * @returns {Position | number | null}
   */
  target(action, direction) {
    const { causes, timeline } = this.data;
    const { step, cause } = this.position;
    const last = timeline.steps.length - 1;
    switch (action) {
      case "first":
        return 0;
      case "earlier-form":
        return timeline.forms.filter(({ end }) => end < step).pop()?.end ?? 0;
      case "back":
        return step - 1;
      case "next":
        return step + 1;
      case "later-form":
        return timeline.forms.find(({ end }) => end > step)?.end ?? last;
      case "last":
        return last;
      case "parting":
        if (causes.length === 0) return timeline.parting;
        return { step, cause: cause === undefined ? 0 : (cause + direction + causes.length) % causes.length };
      case "difference":
        return timeline.difference;
      default:
        return seek(this.data, step, direction, SOUGHT[action]);
    }
  }

  /**
   * @param {string} action
   * @param {1 | -1} direction
   * @returns {void}
   */
  act(action, direction) {
    if (action === "fit") this.scale.toggleFit();
    else if (action === "smaller" || action === "larger") this.scale.multiply(action === "larger" ? 1.2 : 1 / 1.2);
    else return this.follow(action, direction);
    this.controls.set("fit", "pressed", this.scale.fits);
  }

  /**
   * @param {string} action
   * @param {1 | -1} direction
   * @returns {void}
   */
  follow(action, direction) {
    const [target, from] = [this.target(action, direction), this.position.step];
    if (target !== null) this.go(target);
    if (!(action in SOUGHT)) return;
    const shown = this.data.timeline.complete ? "" : " among the events that are shown";
    if (target === null) this.say(`There is no ${action}${shown}.`);
    else if (target === from) this.say(`This is the only ${action}${shown}.`);
    else if ((this.position.step - from) * direction < 0) {
      this.say(direction > 0 ? `There is no later ${action}${shown}, so this is the first.` : `There is no earlier ${action}${shown}, so this is the last.`);
    }
  }

  /**
   * @param {Place} line
   * @returns {void}
   */
  goToLine(line) {
    const step = seekLine(this.data, this.position.step, line);
    if (step !== null) this.go(step);
    else this.say(this.data.timeline.complete ? "Nothing on that line is evaluated." : "No event on that line is shown.");
  }

  /**
   * @param {Position | number} wanted
   * @returns {void}
   */
  go(wanted) {
    this.show(clampPosition(this.data, wanted));
    this.onMove?.({ ...this.position });
  }

  /**
   * @param {string} text
   * @returns {void}
   */
  say(text) {
    this.explanation.say(text);
    this.source.reveal();
  }

  /**
   * @param {Position} position
   * @returns {void}
   */
  show(position) {
    const { runs, causes, timeline } = this.data;
    const { step, cause } = (this.position = position);
    const indexes = eventsAt(this.data, position);
    const events = indexes.map((index, run) => runs[run].events[index]);
    this.controls.show(position);
    if (cause !== undefined) this.explanation.explain(cause);
    else if (causes.length > 0 || step !== timeline.parting) this.explanation.say("");
    else this.explanation.say(`This is the first thing that they do differently.${timeline.verdict === "agree" ? " It changes no result." : ""}`);
    this.results.show(events, step);
    const explained = cause === undefined ? undefined : causes[cause];
    const waits = (/** @type {number} */ run) => !explained && indexes[run] === timeline.steps[step - 1]?.[run];
    this.panes.forEach((pane, run) => pane.show(indexes[run], waits(run), explained));
    this.source.show(events, explained);
  }

  /** @returns {void} */
  fit() {
    this.scale.apply();
    this.source.reveal();
    this.results.reveal();
  }
}
