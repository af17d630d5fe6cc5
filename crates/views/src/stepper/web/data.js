// The types of what the Rust side writes. See `data.rs`.

/** @typedef {[left: number, top: number, width: number, height: number]} Area */
/** @typedef {[source: number, start: number, end: number]} Place */
/** @typedef {[from: number, until: number, fades: number, markup: string]} Piece */

/**
 * @typedef {object} RunEvent
 * @property {number} number As `thunklab diagram --event` counts. It jumps where events are left out.
 * @property {string} kind
 * @property {string} text
 * @property {true} [again] Whether it forces a thunk that has been evaluated before.
 * @property {Place} [place]
 * @property {Place} [demand] The use that needs a thunk's value.
 * @property {Area} [frame] The frame in which evaluation stands.
 * @property {Area} [subject] The thunk, the binding or the field that it is about.
 * @property {Area} [thunk] The innermost thunk that is being forced.
 * @property {true} [forcing] Whether that force is the innermost thing pending.
 * @property {number} [pending] The innermost pending call or force.
 * @property {number} written How many entries of the transcript there are.
 * @property {number[]} counts
 */

/**
 * @typedef {object} Run
 * @property {string} strategy
 * @property {string} description
 * @property {boolean} cut Whether it was stopped before its end.
 * @property {boolean} full Whether that was for want of memory.
 * @property {Area} area
 * @property {Piece[]} pieces The parts of the diagram, with the events between which each is seen.
 * @property {RunEvent[]} events
 * @property {[text: string, outer: number | null, depth: number][]} pending
 * @property {[kind: string, text: string, form: number][]} transcript
 */

/**
 * @typedef {object} Form A top-level form.
 * @property {number} number From 1.
 * @property {Place | null} place
 * @property {number} line
 * @property {string} text On one line, and cut short.
 * @property {number} start The step at which it begins.
 * @property {number} end
 * @property {boolean} differs Whether the runs disagree on it.
 */

/**
 * @typedef {object} Cause Why two runs disagree.
 * @property {string} name
 * @property {[number, number]} runs
 * @property {string} lines Those of the forms that it explains, in words.
 * @property {[text: string, isCode: boolean][]} explanation
 * @property {Place} place
 * @property {[place: Place, line: number, label: string][]} marks
 * @property {number} step
 * @property {number[]} events The event of each run that shows it.
 */

/**
 * @typedef {object} Timeline
 * @property {number[][]} steps At each step, the event of each run.
 * @property {Form[]} forms
 * @property {number | null} parting The first step at which the runs do different things.
 * @property {number | null} difference The end of the first form on which they disagree.
 * @property {"agree" | "differ" | "undecided"} verdict
 * @property {boolean} complete Whether every event is shown, and every form ended.
 */

/**
 * @typedef {object} Data
 * @property {{name: string, text: string}[]} sources
 * @property {string[]} counters
 * @property {string} fonts
 * @property {Run[]} runs
 * @property {Timeline} timeline
 * @property {Cause[]} causes
 */

export {};
