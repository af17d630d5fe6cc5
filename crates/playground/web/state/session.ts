// What is open, kept in step with the address and with the drafts.
//
// An example or a link becomes a draft at its first edit, and a new one: so opening never destroys work.

import { type Draft, allDrafts, findDraft, newId, saveDraft } from "./drafts.ts";
import { decode, encode } from "./link.ts";
import { BLANK, type Progress, type Workspace } from "./workspace.ts";

/** Browsers refuse to change the address much more often. */
const ADDRESS_INTERVAL = 350;

/** What an entry of the browser's history knows beside its address. */
interface Entry {
  draft?: string;
  progress?: Progress;
  /** The address is a little behind while the reader types or steps. */
  workspace?: Workspace;
}

export class Session {
  workspace = BLANK;
  progress: Progress = {};
  draft: string | undefined;
  /** The draft's program as this tab last saw it. */
  private saved = "";
  private timer: number | undefined;
  private isBehind = false;
  private writes = 0;
  private hasWarned = false;

  constructor(private readonly warn: (message: string) => void) {
    addEventListener("beforeunload", () => {
      if (this.isBehind) history.replaceState(this.entry(), "");
    });
  }

  /** Opens what the address and its entry hold, or else the last draft, or else `first`. */
  async restore(first: Workspace): Promise<void> {
    this.cancelWrite();
    const entry = (history.state ?? {}) as Entry;
    const draft = entry.draft === undefined ? undefined : findDraft(entry.draft);
    if (draft) return this.take(draft, true);
    if (entry.workspace)
      return this.take({ workspace: entry.workspace, progress: entry.progress }, location.hash !== "");
    const hash = location.hash;
    const linked = hash === "" ? undefined : await decode(hash).catch((error: unknown) => error as Error);
    if (hash !== location.hash) return;
    if (linked instanceof Error) this.warn(linked.message);
    else if (linked) return this.take({ workspace: linked }, true);
    const [last] = allDrafts();
    this.take(last ?? { workspace: first }, !linked && last !== undefined);
  }

  /** The browser's Back button returns to what was open before. */
  open(opened: Partial<Draft> & { workspace: Workspace }): void {
    this.cancelWrite();
    history.replaceState(this.entry(), "");
    history.pushState(null, "");
    this.take(opened, true);
  }

  change(change: Partial<Workspace>, progress: Progress = this.progress): void {
    const isEdit = (change.program ?? this.workspace.program) !== this.workspace.program;
    this.workspace = { ...this.workspace, ...change };
    this.progress = progress;
    if (this.draft !== undefined || isEdit) this.keep(isEdit);
    this.writeAddress();
  }

  private take({ id, workspace, progress = {} }: Partial<Draft> & { workspace: Workspace }, writes: boolean): void {
    const { task, strategies } = workspace;
    const isUndrawn = task?.kind === "mystery" && task.hidden === null;
    const hidden = Math.floor(Math.random() * strategies.length);
    this.workspace = isUndrawn ? { ...workspace, task: { kind: "mystery", hidden } } : workspace;
    this.progress = progress;
    this.draft = id;
    this.saved = workspace.program;
    if (writes) this.writeAddress();
  }

  /** Saves what is open as a draft. With `isWork` false, only if it still is one. */
  keep(isWork: boolean): void {
    // Another tab may have changed or deleted the draft.
    if (this.draft === undefined || findDraft(this.draft)?.workspace.program !== this.saved) {
      this.draft = isWork ? newId() : undefined;
      history.replaceState(this.entry(), "");
    }
    if (this.draft === undefined) return;
    this.saved = this.workspace.program;
    const isKept = saveDraft({ id: this.draft, time: Date.now(), workspace: this.workspace, progress: this.progress });
    if (isKept || this.hasWarned) return;
    this.hasWarned = true;
    this.warn("This browser does not keep your programs. To keep this one, save it under Files, or keep its address.");
  }

  private entry(): Entry {
    return { draft: this.draft, progress: this.progress, workspace: this.workspace };
  }

  private writeAddress(): void {
    this.isBehind = this.timer !== undefined;
    if (this.isBehind) return;
    this.timer = window.setTimeout(() => {
      this.timer = undefined;
      if (this.isBehind) this.writeAddress();
    }, ADDRESS_INTERVAL);
    const write = ++this.writes;
    history.replaceState(this.entry(), "");
    void encode(this.workspace).then((hash) => {
      if (write === this.writes) history.replaceState(this.entry(), "", hash);
    });
  }

  private cancelWrite(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isBehind = false;
    this.writes++;
  }
}
