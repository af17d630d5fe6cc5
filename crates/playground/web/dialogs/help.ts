// The help and the licences, whose text is in the page.

import { byId } from "../dom.ts";
import { showDialog } from "./dialog.ts";

export function showHelp(): void {
  showDialog("Help", (byId("help-text") as HTMLTemplateElement).content.cloneNode(true));
}
