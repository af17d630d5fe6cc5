// Files and the clipboard.

import { button, element } from "./dom.ts";
import { LONGEST_PROGRAM } from "./state/workspace.ts";

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A program's name without its extension, to name a file after it. */
export const stem = (name: string) => name.replace(/\.[a-z]+$/i, "").replace(/[^\p{L}\p{N}.+=]+/gu, "-") || "program";

export async function readProgram(file: File): Promise<string> {
  const tooLong = new Error(`${file.name} is too long for the playground. The command line can run it.`);
  if (file.size > 4 * LONGEST_PROGRAM) throw tooLong;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)] ?? "utf-8";
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${file.name} is not UTF-8 text. Save it as UTF-8, and open it again.`);
  }
  if (text.length > LONGEST_PROGRAM) throw tooLong;
  return text;
}

/** A button that copies, and says that it has. */
export function copyButton(label: string, text: () => string, attributes: Record<string, string>): HTMLButtonElement {
  const say = (outcome: string) => {
    made.style.minWidth = `${made.offsetWidth}px`;
    made.textContent = outcome;
    setTimeout(() => (made.textContent = label), 1500);
  };
  const press = async () => {
    try {
      await navigator.clipboard.writeText(text());
      say("Copied");
    } catch {
      say(copyBySelecting(text(), made) ? "Copied" : "Not allowed");
    }
  };
  const made = button(label, () => void press(), { "aria-live": "polite", ...attributes });
  return made;
}

/** A page that is served over plain HTTP has no other way. */
function copyBySelecting(text: string, beside: HTMLElement): boolean {
  const box = element("textarea", { class: "unseen" }, text);
  beside.after(box);
  box.select();
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const isCopied = document.execCommand("copy");
  box.remove();
  beside.focus();
  return isCopied;
}
