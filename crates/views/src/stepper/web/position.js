// Where the stepper stands.

/** @import { Data } from "./data.js" */

/**
 * @typedef {object} Position
 * @property {number} step
 * @property {number} [cause] The cause that is being explained, from 0.
 */

/**
 * The nearest position that there is. `wanted` may come from a damaged link.
 * @param {Data} data
 * @param {unknown} wanted
 * @returns {Position}
 */
export function clampPosition(data, wanted) {
  /** @type {{step?: unknown, cause?: unknown}} */
  const { step, cause } = typeof wanted === "object" && wanted !== null ? wanted : { step: wanted };
  if (typeof cause === "number" && data.causes[cause]) return { step: data.causes[cause].step, cause };
  const whole = typeof step === "number" ? Math.trunc(step) || 0 : 0;
  return { step: Math.max(0, Math.min(data.timeline.steps.length - 1, whole)) };
}

/**
 * The index of each run's event.
 * @param {Data} data
 * @param {Position} position
 * @returns {number[]}
 */
export function eventsAt(data, { step, cause }) {
  return cause === undefined ? data.timeline.steps[step] : data.causes[cause].events;
}
