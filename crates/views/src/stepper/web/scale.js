// Keeps all the diagrams at one scale.

import { DIAGRAM_TEXT } from "./diagram.js";

/** @import { DiagramView } from "./diagram.js" */

/** Where there is room, a diagram's text may be this much larger than the text around it. */
const MOST_ENLARGED = 1.3;

export class Scale {
  /** @param {DiagramView[]} diagrams */
  constructor(diagrams) {
    this.diagrams = diagrams;
    this.zoom = 1;
    /** Whether each is shown whole, however small its text then is. */
    this.fits = false;
  }

  /** @returns {{usual: number, whole: number}} */
  measure() {
    const readable = (parseFloat(getComputedStyle(this.diagrams[0].element).fontSize) || DIAGRAM_TEXT) / DIAGRAM_TEXT;
    const whole = Math.max(0.01, Math.min(MOST_ENLARGED * readable, ...this.diagrams.map((it) => it.fittingScale())));
    return { usual: Math.max(readable, whole), whole };
  }

  /** @returns {void} */
  apply() {
    if (this.diagrams.length === 0) return;
    const { usual, whole } = this.measure();
    for (const diagram of this.diagrams) diagram.resize(this.fits ? whole : usual * this.zoom);
  }

  /**
   * @param {number} factor
   * @returns {void}
   */
  multiply(factor) {
    const { usual, whole } = this.measure();
    this.zoom = Math.max(0.1, Math.min(5, (this.fits ? whole / usual : this.zoom) * factor));
    this.fits = false;
    this.apply();
  }

  /** @returns {void} */
  toggleFit() {
    [this.fits, this.zoom] = [!this.fits, 1];
    this.apply();
  }
}
