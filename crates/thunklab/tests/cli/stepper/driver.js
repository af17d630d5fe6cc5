// @ts-check
// Works the stepper through its controls alone, and leaves what it saw in the page for the test.

/** @type {(selector: string, root?: ParentNode) => HTMLElement[]} */
const all = (selector, root = document) => Array.from(root.querySelectorAll(selector));

/** @type {(selector: string) => string[]} */
const texts = (selector) => all(selector).map((element) => element.textContent ?? "");

/** @type {(key: string, shiftKey?: boolean) => void} */
const press = (key, shiftKey = false) => {
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true }));
};

const range = /** @type {HTMLInputElement} */ (all("#slider")[0]);

/** @type {(value: number) => void} */
const slide = (value) => {
  range.value = String(value);
  range.dispatchEvent(new Event("input"));
};

/** @returns {object} */
function controls() {
  const acts = [
    () => press("ArrowLeft"),
    () => press("ArrowRight"),
    () => press("PageDown"),
    () => press("ArrowLeft"),
    () => press("ArrowRight", true),
    () => all("#next")[0].click(),
    () => all("#back")[0].click(),
    () => slide(5),
    () => press("Home"),
  ];
  const positions = acts.map((act) => (act(), parseInt(texts("#position")[0])));
  press("ArrowRight");
  const firstMark = texts("mark")[0];
  all("#parting")[0].click();
  const partingMarks = texts("mark");
  press("ArrowRight");
  press("ArrowRight");
  const pendingInCall = texts(".pane:last-child li").join();
  press("End");
  return {
    title: document.title,
    strayElements: all("img, b, main script").length,
    source: texts(".source pre")[0],
    positions,
    firstMark,
    partingMarks,
    pendingInCall,
    lastOutput: texts(".transcript pre"),
    lastCounters: all(".counters").map((list) => all("dd", list).map((count) => count.textContent).join(" ")),
    lastDiagram: texts("svg")[0],
  };
}

/** @returns {object} */
function geometry() {
  /** @type {Map<string, string>} */
  const places = new Map();
  /** @type {Set<string>[]} */
  const [moved, overlapping] = [new Set(), new Set()];
  for (let position = 0; position <= Number(range.max); position++) {
    slide(position);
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
  }
  return { frames: places.size, moved: [...moved], overlapping: [...overlapping] };
}

/** @returns {object} */
function size() {
  press("End");
  return { events: Number(range.max), elements: all("*").length, output: texts(".transcript pre")[0] };
}

/**
 * @param {() => object} scenario
 * @returns {void}
 */
function report(scenario) {
  const element = document.createElement("script");
  element.type = "application/json";
  element.id = "report";
  element.textContent = JSON.stringify(scenario()).replaceAll("<", "\\u003c");
  document.body.append(element);
}
