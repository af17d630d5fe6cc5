// The buttons, the slider and the list of forms, and the keys that press the buttons.

import { make } from "./dom.js";

/** @import { Data } from "./data.js" */
/** @import { Position } from "./position.js" */

/** @type {Record<string, string>} The action of each key. With Shift, a letter goes backwards. */
const KEYS = {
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
  f: "force",
  r: "re-evaluation",
  e: "error",
  "-": "smaller",
  "+": "larger",
  "=": "larger",
  0: "fit",
};

export class Controls {
  /**
   * @param {Data} data
   * @param {(action: string, direction: 1 | -1) => void} act
   * @param {(step: number) => void} go
   */
  constructor(data, act, go) {
    this.data = data;
    this.act = act;
    /** @type {Map<string, HTMLButtonElement>} */
    this.buttons = new Map();
    const { steps, forms, parting, difference, verdict, complete } = data.timeline;
    this.slider = make("input", { type: "range", min: "0", max: String(steps.length - 1), "aria-label": "Step" });
    this.slider.addEventListener("input", () => go(this.slider.valueAsNumber));
    this.count = make("span", { class: "position" });
    const options = forms.map(({ start, line, text }) => make("option", { value: String(start) }, `${line}: ${text}`));
    this.forms = make("select", { "aria-label": "Go to a form" }, make("option", { value: "0" }, "Go to a form…"), ...options);
    this.forms.addEventListener("change", () => go(Number(this.forms.value)));
    const parts = data.causes.length > 0 || parting !== null;
    const alike = complete ? "They do not part" : "Alike as far as shown";
    const same = verdict === "agree" ? "No result differs" : "Undecided: something was cut short";
    const comparing = [
      this.button("parting", parts ? "Where they part" : alike, "To the cause of a difference (P)"),
      this.button("difference", difference === null ? same : "First different result", "To the first result that differs (D)"),
    ];
    this.moves = make(
      "div",
      { class: "bar moves" },
      group(
        this.button("first", "|<", "To the start (Home)", true),
        this.button("earlier-form", "<<", "To the form before (Shift+Left)", true),
        this.button("back", "Back", "One step back (Left)"),
        this.button("next", "Next", "One step on (Right)"),
        this.button("later-form", ">>", "To the end of the form (Shift+Right)", true),
        this.button("last", ">|", "To the end (End)", true),
      ),
      this.slider,
      this.count,
    );
    this.seeks = make(
      "div",
      { class: "bar seeks" },
      data.runs.length > 1 ? group(...comparing) : "",
      group(
        make("span", { class: "label" }, "Next"),
        this.button("force", "force", "To the next force (F), or with Shift the one before"),
        this.button("re-evaluation", "re-evaluation", "To the next re-evaluation (R), or with Shift the one before"),
        this.button("error", "error", "To the next error (E), or with Shift the one before"),
      ),
      this.forms,
      group(
        this.button("smaller", "−", "Smaller diagrams (-)", true),
        this.button("larger", "+", "Larger diagrams (+)", true),
        this.button("fit", "Fit", "Show the whole of each diagram (0)"),
      ),
    );
  }

  /**
   * @param {string} action
   * @param {string} text
   * @param {string} title
   * @param {boolean} [isSymbol]
   * @returns {HTMLButtonElement}
   */
  button(action, text, title, isSymbol = false) {
    const button = make("button", { type: "button", "data-action": action, title }, text);
    if (isSymbol) button.setAttribute("aria-label", title);
    button.addEventListener("click", (event) => this.act(action, event.shiftKey ? -1 : 1));
    this.buttons.set(action, button);
    return button;
  }

  /**
   * @param {string} action
   * @param {"disabled" | "pressed"} state
   * @param {boolean} holds
   * @returns {void}
   */
  set(action, state, holds) {
    this.buttons.get(action)?.setAttribute(`aria-${state}`, String(holds));
  }

  /**
   * @param {Position} position
   * @returns {void}
   */
  show({ step, cause }) {
    const { steps, forms, parting, difference } = this.data.timeline;
    const last = String(steps.length - 1);
    this.slider.value = String(step);
    this.count.textContent = `${String(step).padStart(last.length)} / ${last}`;
    this.forms.selectedIndex = 1 + forms.findIndex(({ start, end }) => start <= step && step <= end);
    const isAtParting = this.data.causes.length > 0 ? cause !== undefined : step === parting;
    this.buttons.get("parting")?.classList.toggle("here", isAtParting);
    this.buttons.get("difference")?.classList.toggle("here", step === difference);
  }

  /**
   * Leaves a key to the list of forms, or to a box that scrolls, if that has the focus and a use for it.
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  press(event) {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = (event.shiftKey && KEYS[`Shift+${key}`]) || KEYS[key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    const { target } = event;
    const scrollsAcross = target instanceof Element && target.matches(".scrolls") && target.scrollWidth > target.clientWidth;
    if (key.startsWith("Arrow") ? scrollsAcross : target === this.forms && !key.startsWith("Page")) return;
    event.preventDefault();
    this.act(action, event.shiftKey ? -1 : 1);
  }
}

/**
 * @param {...HTMLElement} children
 * @returns {HTMLElement}
 */
function group(...children) {
  return make("div", { class: "group" }, ...children);
}
