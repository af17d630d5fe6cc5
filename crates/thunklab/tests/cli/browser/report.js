// Looks at an experiment's report.

import { all, leastContrast, luminance } from "./common.js";

/** @returns {object} */
export function colours() {
  return { ...leastContrast(), ground: luminance(getComputedStyle(document.body).backgroundColor) };
}

/** @returns {object} */
export function links() {
  const target = (/** @type {HTMLElement} */ link) => all(`${link.getAttribute("href")} h2`)[0].textContent;
  const isShown = (/** @type {HTMLElement} */ element) => element.getBoundingClientRect().width > 0;
  return {
    links: all("#overview a").filter(isShown).map((link) => [link.textContent, target(link)]),
    listings: all("details + pre").map(isShown),
    strayElements: all("img, b").length,
  };
}
