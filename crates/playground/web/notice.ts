// A message above the page, which stays until it is dismissed.

import { button, byId, element } from "./dom.ts";

export function showNotice(message: string): void {
  byId("notice").replaceChildren(element("p", {}, message), button("Dismiss", clearNotice));
}

export function clearNotice(): void {
  byId("notice").replaceChildren();
}
