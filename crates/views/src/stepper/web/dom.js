// Makes elements, and scrolls to them. Text is never read as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * A box that scrolls, and that the keyboard can therefore reach.
 * @param {string} className
 * @param {string} label
 * @param {...Node} children
 * @returns {HTMLElement}
 */
export function scroller(className, label, ...children) {
  return make("div", { class: `${className} scrolls`, role: "group", "aria-label": label, tabindex: "0" }, ...children);
}

/**
 * The letter and the colour that stand for a run.
 * @param {number} run
 * @returns {HTMLElement}
 */
export function badge(run) {
  const letter = run < 26 ? String.fromCharCode(65 + run) : String(run + 1);
  return make("span", { class: `badge run-${run % 4}` }, letter);
}

/**
 * Scrolls `box` alone, and only as far as needed. Where they do not all fit, the last element wins.
 * @param {HTMLElement} box
 * @param {(Element | null | undefined)[]} elements
 * @returns {void}
 */
export function reveal(box, elements) {
  /** @type {(start: number, size: number, room: number) => number} */
  const shortfall = (start, size, room) => {
    if (size > room) return start > 0 || start + size < room ? start : 0;
    const margin = Math.min(24, (room - size) / 2);
    if (start < 0) return start - margin;
    return start + size > room ? start + size + margin - room : 0;
  };
  for (const element of elements) {
    if (!element) continue;
    const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
    box.scrollLeft += shortfall(inner.left - outer.left, inner.width, box.clientWidth);
    box.scrollTop += shortfall(inner.top - outer.top, inner.height, box.clientHeight);
  }
}
