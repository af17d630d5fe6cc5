// Parts that several views have.

import { type Child, button, element, scrolling } from "../dom.ts";
import type { SourceMark } from "../editor/editor.ts";
import type { Failure, Mark, Prose, Span } from "../engine/protocol.ts";
import { listed } from "../words.ts";
import type { Context } from "./view.ts";

/** The others are folded away, so that the results stay in sight. */
const FIRST_FAILURES = 4;

export const prose = (pieces: Prose): Child[] =>
  pieces.map(([text, isCode]) => (isCode ? element("code", {}, text) : text));

/** For a label or a hint, which has names between backquotes. */
const quoting = (text: string) => prose(text.split(/`([^`]+)`/).map((piece, at) => [piece, at % 2 === 1]));

export const aside = (...text: Child[]) => element("p", { class: "aside" }, ...text);

export function section(title: string, tools: Child, ...content: Child[]): HTMLElement {
  return element("section", {}, element("div", { class: "heading" }, element("h2", {}, title), tools), ...content);
}

export const folded = (title: string, ...content: Child[]) =>
  element("details", {}, element("summary", {}, title), ...content);

export const longOutput = (title: string, output: string) =>
  folded(title, scrolling(title, element("pre", { class: "output wrapped" }, output)));

/** Selects the place in the editor. */
export const lineButton = (span: Span, context: Context) =>
  button(`line ${span.line}`, () => context.select(span), { class: "link" });

/** What to look for, from an example or a teacher. */
export const note = ({ workspace }: Context) => workspace.note && element("p", { class: "note" }, workspace.note);

export function markList(marks: Mark[], context: Context): Child {
  const item = (mark: Mark) => element("li", {}, lineButton(mark, context), " ", ...quoting(mark.label));
  return marks.length > 0 && element("ul", { class: "places" }, ...marks.map(item));
}

/** The strategies are named unless all `strategies` of them met the failure. */
export function failureList(failures: Failure[], strategies: number, context: Context): HTMLElement {
  const item = (failure: Failure) =>
    element(
      "li",
      {},
      failure.span && lineButton(failure.span, context),
      " ",
      failure.strategies.length < strategies && `under ${listed(failure.strategies)}: `,
      element("span", { class: failure.kind === "error" ? "bad" : "notice" }, failure.message),
      ...failure.hints.map((hint) => aside(...quoting(hint))),
    );
  const list = (some: Failure[]) => element("ul", { class: "places" }, ...some.map(item));
  const rest = failures.slice(FIRST_FAILURES);
  return element("div", {}, list(failures.slice(0, FIRST_FAILURES)), rest.length > 0 && folded("More", list(rest)));
}

export const asides = (marks: Mark[]): SourceMark[] => marks.map((mark) => ({ ...mark, kind: "aside" }));

export function failureMarks(failures: Failure[]): SourceMark[] {
  return failures.flatMap(({ span, kind, message, strategies, marks }) => {
    const label = `Under ${listed(strategies)}: ${message}`;
    return [...(span ? [{ ...span, kind, label }] : []), ...asides(marks)];
  });
}
