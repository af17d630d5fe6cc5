// Makes elements. Text is never read as markup.

import { make } from "../../views/src/stepper/web/dom.js";

export type Child = Node | string | false | null | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return make(tag, attributes, ...present(children));
}

export function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

export function button(label: Child, press: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", press);
  return made;
}

/** A checkbox or a radio button. */
export function option(
  attributes: Record<string, string>,
  isChecked: boolean,
  change: (isChecked: boolean) => void,
  ...label: Child[]
): HTMLLabelElement {
  const input = element("input", attributes);
  input.checked = isChecked;
  input.addEventListener("change", () => change(input.checked));
  return element("label", { class: "option" }, input, element("span", {}, ...label));
}

export function select(
  choices: [value: string, label: string][],
  chosen: string,
  choose: (value: string) => void,
  attributes: Record<string, string> = {},
): HTMLSelectElement {
  const made = element("select", attributes, ...choices.map(([value, label]) => element("option", { value }, label)));
  made.value = chosen;
  made.addEventListener("change", () => choose(made.value));
  return made;
}

export function field(label: string, control: Node, hint?: string): HTMLLabelElement {
  return element("label", { class: "field" }, element("span", {}, label), control, hint && element("small", {}, hint));
}

/** A box that may scroll, and that the keyboard can therefore reach. */
export function scrolling(label: string, child: Node): HTMLElement {
  return element("div", { class: "scrolling", role: "group", "aria-label": label, tabindex: "0" }, child);
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}
