// Makes a link: to what is on the screen, or to a task for students.

import type { App } from "../app.ts";
import { element, field, option, select } from "../dom.ts";
import { copyButton } from "../files.ts";
import { encode } from "../state/link.ts";
import { BLANK, LONGEST_NOTE, type Task, type Workspace, subjectOf } from "../state/workspace.ts";
import { aside } from "../views/parts.ts";
import { showDialog } from "./dialog.ts";

/** Some mail and chat programs cut a longer link. */
const LONG_LINK = 2000;

const KINDS = [
  ["plain", "As it is", "The program, the strategies, the tab and the step that you see now."],
  ["predict", "Predict, then reveal", "The results stay hidden until the student has typed a guess for each strategy."],
  ["mystery", "Mystery", "One of the chosen strategies is hidden. The student writes programs to find out which."],
] as const;

export function showShare(app: App): void {
  const { workspace } = app.session;
  let kind: (typeof KINDS)[number][0] = "plain";
  const link = element("input", { readonly: "", id: "link" });
  link.addEventListener("focus", () => link.select());
  const warning = aside("This link is long, and some mail and chat programs may cut it.");
  const note = element("input", { maxlength: String(LONGEST_NOTE), id: "note" });
  const choices = workspace.strategies.map((name, at): [string, string] => [String(at), name]);
  const hidden = select([["", "drawn for each student"], ...choices], "", () => void write(), { id: "hidden" });
  const noteField = field("A line for your students, if you like", note);
  const hiddenField = field(
    "The hidden strategy",
    hidden,
    "The link does not show it, but a determined student can decode it.",
  );

  const shared = (): Workspace => {
    if (kind === "plain") return app.isHiding ? workspace : { ...workspace, task: null };
    const task: Task =
      kind === "predict" ? { kind } : { kind, hidden: hidden.value === "" ? null : Number(hidden.value) };
    return { ...BLANK, ...subjectOf(workspace), name: workspace.name, note: note.value, task };
  };
  let writes = 0;
  const write = async () => {
    noteField.hidden = kind === "plain";
    hiddenField.hidden = kind !== "mystery";
    link.value = "";
    const mine = ++writes;
    const address = new URL(await encode(shared()), location.href).href;
    if (mine !== writes) return;
    link.value = address;
    warning.hidden = address.length <= LONG_LINK;
  };
  note.addEventListener("input", () => void write());
  const kinds = KINDS.map(([value, title, meaning]) => {
    const isPointless = value === "mystery" && workspace.strategies.length < 2;
    const choose = () => {
      kind = value;
      void write();
    };
    return option(
      { type: "radio", name: "kind", value, ...(isPointless && { disabled: "" }) },
      value === kind,
      choose,
      element("b", {}, title),
      element("small", {}, isPointless ? "This needs at least two strategies." : meaning),
    );
  });
  warning.hidden = true;
  void write();
  showDialog(
    "Share a link",
    !app.isHiding && element("div", { role: "radiogroup", "aria-label": "Kind of link" }, ...kinds),
    hiddenField,
    noteField,
    element(
      "div",
      { class: "link-row" },
      field("Link", link),
      copyButton("Copy link", () => link.value, { class: "primary" }),
    ),
    warning,
    aside("Everything is in the link itself, after the #. Nothing goes to a server."),
    location.protocol === "file:" &&
      element(
        "p",
        { class: "notice" },
        "This page is a file on your computer, so the link works only here. For a class, put the file on any web site, and share from there.",
      ),
  );
}
