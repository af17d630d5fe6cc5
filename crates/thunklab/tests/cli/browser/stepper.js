// Works the stepper through its controls alone.

import { all, leastContrast, luminance, texts } from "./common.js";

/** @type {(key: string, shiftKey?: boolean) => void} */
const press = (key, shiftKey = false) => {
  document.activeElement?.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true }));
};

/** @type {(action: string) => void} */
const click = (action) => all(`[data-action="${action}"]`)[0].click();

const slider = () => /** @type {HTMLInputElement} */ (all("input")[0]);

/** @type {(value: number) => void} */
const slide = (value) => {
  slider().value = String(value);
  slider().dispatchEvent(new Event("input"));
};

/** @type {(look: () => void) => void} */
const atEveryStep = (look) => {
  for (let step = 0; step <= Number(slider().max); step++) {
    slide(step);
    look();
  }
};

/** @type {(inner: Element, outer: Element) => boolean} */
const isInside = (inner, outer) => {
  const [a, b] = [inner, outer].map((it) => it.getBoundingClientRect());
  return a.left >= b.left - 1 && a.top >= b.top - 1 && a.right <= b.right + 1 && a.bottom <= b.bottom + 1;
};

/** @returns {object} */
export function controls() {
  const acts = [
    () => press("ArrowLeft"),
    () => press("ArrowRight"),
    () => press("PageDown"),
    () => press("ArrowLeft"),
    () => press("ArrowRight", true),
    () => click("next"),
    () => click("back"),
    () => slide(5),
    () => press("Home"),
  ];
  const positions = acts.map((act) => (act(), parseInt(texts(".position")[0])));
  press("ArrowRight");
  const firstMark = texts("mark").join("");
  press("p");
  const causeMark = texts("mark").join("");
  press("ArrowRight");
  const pendingInCall = texts(".pane:last-child li").join();
  press("End");
  return {
    title: document.title,
    strayElements: all("img, b, main script").length,
    source: texts(".line code").join(""),
    positions,
    firstMark,
    causeMark,
    pendingInCall,
    results: texts(".results dt code, .results samp"),
    lastCounters: all(".counters").map((list) => all("dd", list).map((count) => count.textContent).join(" ")),
    lastDiagram: texts("svg")[0],
  };
}

/** @returns {object} */
export function seeking() {
  const said = (/** @type {() => void} */ act) => (act(), texts(".words")[0]);
  const forms = /** @type {HTMLSelectElement} */ (all("select")[0]);
  const editor = document.body.appendChild(document.createElement("textarea"));
  return {
    force: said(() => press("f")),
    again: said(() => press("r")),
    error: said(() => press("e")),
    earlierForce: said(() => press("F", true)),
    form: said(() => ((forms.selectedIndex = 2), forms.dispatchEvent(new Event("change")))),
    line: said(() => all(".line")[1].click()),
    nextLine: said(() => (all(".line button")[1].focus(), press("ArrowDown"), all(":focus")[0].click())),
    typing: said(() => (editor.focus(), press("End"))),
    cause: (click("parting"), [texts(".caused").join(""), ...texts(".words"), ...texts(".why")]),
  };
}

/** @returns {object} */
export function geometry() {
  /** @type {Map<string, string>} */
  const places = new Map();
  /** @type {Set<string>[]} */
  const [moved, overlapping] = [new Set(), new Set()];
  atEveryStep(() => {
    all("svg").forEach((svg, pane) => {
      const origin = svg.getBoundingClientRect();
      const labels = all("text", svg).map((text) => ({ text: text.textContent ?? "", box: text.getBoundingClientRect() }));
      labels.forEach(({ text, box }, index) => {
        // A line's box is taller than its letters.
        const hit = labels.slice(index + 1).find(({ box: other }) =>
          box.left < other.right && other.left < box.right && box.top + 2 < other.bottom && other.top + 2 < box.bottom);
        if (hit) overlapping.add(`${text} and ${hit.text}`);
        if (!/^E\d+$/.test(text)) return;
        const name = `${text} in pane ${pane}`;
        const place = [box.left - origin.left, box.top - origin.top].map((length) => length.toFixed(1)).join();
        if ((places.get(name) ?? place) !== place) moved.add(name);
        places.set(name, place);
      });
    });
  });
  return { frames: places.size, moved: [...moved], overlapping: [...overlapping] };
}

/**
 * What is wrong at any step or cause, on a screen of this size.
 * @param {number} width
 * @param {number} height
 * @returns {string[]}
 */
export function faults(width, height) {
  const [screen] = all("main");
  screen.style.cssText = `width: ${width}px; height: ${height}px`;
  // That fits the diagrams at once, where the stepper would wait for the next frame.
  press("0");
  press("0");
  /** @type {Set<string>} */
  const found = new Set();
  const look = () => {
    const scales = all("svg").map((svg) => (svg instanceof SVGSVGElement ? svg.getScreenCTM()?.a ?? 0 : 0));
    const sizes = [
      ...all("svg text").map((text) => Number(text.getAttribute("font-size")) * scales[0]),
      ...all(".layout *:not(svg *)").map((it) => parseFloat(getComputedStyle(it).fontSize)),
    ];
    const thunks = all(".pane").filter((pane) => /delay|force|evaluated|memo-hit/.test(all(".kind", pane)[0].textContent ?? ""));
    const checks = {
      "small text": Math.min(...sizes) < 13.99,
      "two scales": Math.max(...scales) - Math.min(...scales) > 0.001,
      "a hidden line": width > height && all(".line").some((line) => !isInside(line, all(".source")[0])),
      "a hidden sentence": all(".words").some((it) => !isInside(it, it.closest(".now") ?? it) || !isInside(it, screen)),
      "a hidden explanation": all(".why").some((it) => !isInside(it, all(".explanation")[0])),
      "a hidden pane": width > height && all(".counters").some((it) => !isInside(it, screen)),
      "a hidden thunk": thunks.some((pane) => !isInside(all(".subject", pane)[0], all(".diagram", pane)[0])),
      "scrolls across": all(".stepper, .panes").some((it) => it.scrollWidth > it.clientWidth),
    };
    for (const [fault, holds] of Object.entries(checks)) if (holds) found.add(fault);
  };
  atEveryStep(look);
  press("p");
  look();
  return [...found];
}

/** @returns {object} */
export function colours() {
  const seen = [(press("p"), leastContrast())];
  atEveryStep(() => seen.push(leastContrast()));
  return {
    text: Math.min(...seen.map((it) => it.text)),
    lines: Math.min(...seen.map((it) => it.lines)),
    ground: luminance(getComputedStyle(all(".pane")[0]).backgroundColor),
  };
}

/** @returns {object} */
export function size() {
  press("End");
  return { events: Number(slider().max), elements: all("*").length, output: texts(".results samp")[0] };
}
