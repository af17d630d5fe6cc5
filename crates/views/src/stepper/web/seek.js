// Finds the step at which something happens.

/** @import { Data, Place, RunEvent } from "./data.js" */

/** @type {Record<string, (event: RunEvent) => boolean>} */
export const SOUGHT = {
  force: (event) => event.kind === "force",
  "re-evaluation": (event) => event.again === true,
  error: (event) => event.kind === "error",
};

/**
 * The nearest step at which some run comes to such an event. It goes round at the ends.
 * @param {Data} data
 * @param {number} from
 * @param {1 | -1} direction
 * @param {(event: RunEvent) => boolean} isWanted
 * @returns {number | null}
 */
export function seek({ runs, timeline: { steps } }, from, direction, isWanted) {
  for (let distance = 1; distance <= steps.length; distance++) {
    const step = (from + direction * distance + steps.length) % steps.length;
    const arrives = steps[step].some((event, run) => event !== steps[step - 1]?.[run] && isWanted(runs[run].events[event]));
    if (arrives) return step;
  }
  return null;
}

/**
 * The next step whose expression begins on a line. Failing that, the start of the line's form.
 * @param {Data} data
 * @param {number} from
 * @param {Place} line
 * @returns {number | null}
 */
export function seekLine(data, from, [source, start, end]) {
  /** @type {(place: Place | undefined) => boolean} */
  const beginsThere = (place) => place?.[0] === source && start <= place[1] && place[1] < end;
  const form = data.timeline.forms.find(({ place }) => place?.[0] === source && place[1] < end && start < place[2]);
  return seek(data, from, 1, (event) => beginsThere(event.place) || beginsThere(event.demand)) ?? form?.start ?? null;
}
