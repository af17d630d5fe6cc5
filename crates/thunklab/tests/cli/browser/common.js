// What the browser tests share: finding elements, measuring contrast, and handing back a report.

/** @type {(selector: string, root?: ParentNode) => HTMLElement[]} */
export const all = (selector, root = document) => Array.from(root.querySelectorAll(selector));

/** @type {(selector: string) => string[]} */
export const texts = (selector) => all(selector).map((element) => element.textContent ?? "");

/**
 * @param {string} colour As `getComputedStyle` gives it.
 * @returns {number} As WCAG defines it.
 */
export function luminance(colour) {
  const linear = (colour.match(/[\d.]+/g) ?? []).map((it) => Number(it) / 255);
  const [red, green, blue] = linear.map((it) => (it <= 0.04045 ? it / 12.92 : ((it + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/**
 * The colours that may lie behind an element. In a drawing, that is the last shape drawn there.
 * @param {Element} element
 * @returns {string[]}
 */
function grounds(element) {
  if (element instanceof SVGTextElement) {
    const { x, y, width, height } = element.getBoundingClientRect();
    const shapes = element.ownerSVGElement?.querySelectorAll("rect, path") ?? [];
    const under = [...shapes].filter((shape) => {
      if (!(shape instanceof SVGGeometryElement) || getComputedStyle(shape).fill === "none") return false;
      const point = new DOMPoint(x + width / 2, y + height / 2).matrixTransform(shape.getScreenCTM()?.inverse());
      return shape.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_FOLLOWING && shape.isPointInFill(point);
    });
    if (under.length > 0) return [getComputedStyle(under[under.length - 1]).fill];
  }
  const { backgroundColor, backgroundImage } = getComputedStyle(element);
  const stripes = backgroundImage.split("linear-gradient").pop()?.match(/rgb\(.*?\)/g);
  if (stripes) return stripes;
  return backgroundColor.startsWith("rgba") && element.parentElement ? grounds(element.parentElement) : [backgroundColor];
}

/** @returns {{text: number, lines: number}} The least contrast of any text, and of any line that means something. */
export function leastContrast() {
  /** @type {(element: Element, colour: string) => number[]} */
  const ratios = (element, colour) =>
    grounds(element).map((ground) => {
      const both = [colour, ground].map((it) => luminance(it) + 0.05);
      return Math.max(...both) / Math.min(...both);
    });
  const hasText = (/** @type {Element} */ it) => [...it.childNodes].some((node) => node instanceof Text && node.data.trim());
  const written = all("body *").filter((it) => hasText(it) && it.getBoundingClientRect().width > 0);
  const lines = all("svg [stroke^='#']:not([stroke='#e3e7eb']), .subject");
  return {
    text: Math.min(...written.flatMap((it) => ratios(it, getComputedStyle(it)[it instanceof SVGElement ? "fill" : "color"]))),
    lines: Math.min(21, ...lines.flatMap((it) => ratios(it, getComputedStyle(it).stroke))),
  };
}

/**
 * Leaves what a scenario saw in the page, for the test.
 * @param {unknown} seen
 * @returns {void}
 */
export function report(seen) {
  const element = document.createElement("script");
  element.type = "application/json";
  element.id = "report";
  element.textContent = JSON.stringify(seen).replaceAll("<", "\\u003c");
  document.body.append(element);
}
