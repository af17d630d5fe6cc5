// The page that `trace --format html` writes. Its address keeps the position: `#22` or `#cause-1`.

import { mountStepper } from "./stepper.js";

/** @import { Data } from "./data.js" */
/** @import { Position } from "./position.js" */

/** @type {Data} */
const pageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
let linkTimer = 0;

/** @returns {ReturnType<typeof mountStepper>} */
function openAtAddress() {
  const [, cause, number] = /^#(cause-)?(\d+)$/.exec(location.hash) ?? [];
  const position = cause ? { cause: Number(number) - 1 } : { step: Number(number) };
  const stepper = mountStepper(document.querySelector("main") ?? document.body, pageData, { position, onMove: keepInAddress });
  stepper.focus();
  return stepper;
}

/**
 * @param {Position} position
 * @returns {void}
 */
function keepInAddress({ step, cause }) {
  // Browsers limit how often the address may change.
  clearTimeout(linkTimer);
  linkTimer = window.setTimeout(() => history.replaceState(null, "", cause === undefined ? `#${step}` : `#cause-${cause + 1}`), 300);
}

let opened = openAtAddress();
addEventListener("hashchange", () => {
  clearTimeout(linkTimer);
  opened.destroy();
  opened = openAtAddress();
});
