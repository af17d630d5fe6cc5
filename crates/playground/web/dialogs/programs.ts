// Files, and the programs that the browser keeps.

import type { App } from "../app.ts";
import { button, element } from "../dom.ts";
import { download, readProgram, stem } from "../files.ts";
import { type Draft, allDrafts, deleteDraft, saveDraft } from "../state/drafts.ts";
import { BLANK, subjectOf } from "../state/workspace.ts";
import { sentences } from "../words.ts";
import { aside } from "../views/parts.ts";
import { closeDialog, showDialog } from "./dialog.ts";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function showPrograms(app: App): void {
  const { workspace } = app.session;
  const subject = subjectOf(workspace);
  const problem = element("p", { class: "bad", role: "alert" });
  const attempt = (work: () => Promise<void>) => () => {
    work().catch((error: unknown) => (problem.textContent = sentences(error)));
  };
  const start = (name: string, program: string) => app.open({ workspace: { ...BLANK, ...subject, name, program } });
  const chooser = element("input", { type: "file", hidden: "" });
  const open = async () => {
    const [file] = chooser.files ?? [];
    if (!file) return;
    start(file.name, await readProgram(file));
    app.session.keep(true);
  };
  chooser.addEventListener("change", attempt(open));
  const saveProgram = () => {
    const name = /\.[a-z]+$/i.test(workspace.name) ? workspace.name : `${stem(workspace.name)}.scm`;
    download(name, "application/octet-stream", workspace.program);
    closeDialog();
  };
  const saveResults = async () => {
    closeDialog();
    await app.work(async (ask) => {
      const record = await ask({ job: "record", subject });
      download(`${stem(workspace.name)}.json`, "application/json", `${JSON.stringify(record, null, 2)}\n`);
      // This took the place of any run that the view was waiting for.
      app.change({});
    });
  };
  const drafts = allDrafts();
  showDialog(
    "Files",
    element(
      "div",
      { class: "actions" },
      button("New program", () => start(BLANK.name, "")),
      button("Open a file…", () => chooser.click()),
      button("Save the program", saveProgram),
      !app.isHiding && button("Save the results as JSON", attempt(saveResults)),
      chooser,
    ),
    problem,
    element("h3", {}, "Your programs"),
    aside(
      drafts.length > 0
        ? "This browser keeps each program that you change."
        : "When you change a program, this browser keeps it here.",
    ),
    element("ul", { class: "drafts" }, ...drafts.map((draft) => row(draft, app))),
  );
}

function row(draft: Draft, app: App): HTMLElement {
  const { name, program } = draft.workspace;
  const isOpen = draft.id === app.session.draft;
  const label = element(
    "span",
    {},
    element("b", {}, name),
    element("span", { class: "faint" }, ` ${isOpen ? "open now" : WHEN.format(draft.time)}`),
    element(
      "code",
      {},
      program
        .replace(/^\s*;.*$/gm, "")
        .trim()
        .slice(0, 200),
    ),
  );
  const card = button(label, () => app.open(draft), { class: "card" });
  const remove = button(
    "Delete",
    () => {
      card.disabled = !card.disabled;
      remove.textContent = card.disabled ? "Undo" : "Delete";
      if (card.disabled) deleteDraft(draft.id);
      else saveDraft(draft);
    },
    { class: "quiet" },
  );
  return element("li", {}, card, remove);
}
