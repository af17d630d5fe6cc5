// Keeps the editor, the bar and the view in step with what is open.

import { Bar } from "./bar.ts";
import { closeDialog } from "./dialogs/dialog.ts";
import { byId, element, present } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import type { Engine } from "./engine/engine.ts";
import type { Ask, Request } from "./engine/protocol.ts";
import { FIRST } from "./examples.ts";
import { clearNotice, showNotice } from "./notice.ts";
import { Session } from "./state/session.ts";
import type { Progress, ViewName, Workspace } from "./state/workspace.ts";
import { diagram } from "./views/diagram.ts";
import { mystery } from "./views/mystery.ts";
import { profile } from "./views/profile.ts";
import { results } from "./views/results.ts";
import { steps } from "./views/steps.ts";
import { substitution } from "./views/substitution.ts";
import type { Context, Shown, View } from "./views/view.ts";
import { sentences } from "./words.ts";

const VIEWS: Record<ViewName, View> = { results, steps, substitution, diagram, profile };
/** A program runs when the reader has not typed for so many milliseconds. */
const PAUSE = 700;
const MOST_ANSWERS = 12;

export class App {
  readonly session = new Session(showNotice);
  private readonly bar = new Bar((change) => this.change(change));
  private readonly editor = new Editor(byId("editor"), {
    edit: (program) => this.edit(program),
    run: () => this.run(),
    refuse: showNotice,
  });
  /** The latest answers, so that going back to a tab runs nothing. */
  private readonly answers = new Map<string, unknown>();
  private running = new AbortController();
  private pause: number | undefined;
  private unmount: (() => void) | undefined;

  constructor(readonly engine: Engine) {}

  /** Whether a task hides the results or the strategy. */
  get isHiding(): boolean {
    const { workspace, progress } = this.session;
    return workspace.task !== null && !progress.revealed;
  }

  /** Shows what the address holds. */
  async restore(): Promise<void> {
    clearNotice();
    await this.session.restore(FIRST);
    this.opened();
  }

  open(opened: Parameters<Session["open"]>[0]): void {
    clearNotice();
    this.session.open(opened);
    this.opened();
  }

  change(change: Partial<Workspace>, progress?: Progress): void {
    this.remember(change, progress);
    void this.show();
  }

  /** Gives the view the editor's room, or takes it back. */
  widen(isWide: boolean): void {
    document.body.classList.toggle("wide", isWide);
    byId("widen").textContent = isWide ? "Show program" : "Hide program";
  }

  run(): void {
    this.answers.clear();
    void this.show();
  }

  stop(): void {
    this.halt();
    this.present({
      content: [element("p", { class: "note" }, "Stopped. Change the program, or press Run to start again.")],
      summary: "Stopped.",
    });
    // The Steps tab hides the editor, and Run with it.
    document.body.dataset.view = "results";
    this.widen(false);
    byId("run").focus();
  }

  /** Ends the work before it. Until it is done, Stop is shown, and ends it. */
  async work(task: (ask: Ask, signal: AbortSignal) => Promise<void>): Promise<void> {
    this.halt();
    const { signal } = (this.running = new AbortController());
    const ask = async (request: Request) => {
      const key = JSON.stringify(request);
      const answer = this.answers.get(key) ?? (await this.engine.ask(request, signal));
      this.answers.set(key, answer);
      for (const old of [...this.answers.keys()].slice(0, -MOST_ANSWERS)) this.answers.delete(old);
      signal.throwIfAborted();
      return answer;
    };
    this.setBusy(true);
    try {
      await task(ask as Ask, signal);
    } catch (error) {
      const summary = sentences(error);
      if (!signal.aborted) this.present({ content: [element("p", { class: "faults bad" }, summary)], summary });
    }
    if (!signal.aborted) this.setBusy(false);
  }

  private halt(): void {
    clearTimeout(this.pause);
    this.running.abort();
    this.setBusy(false);
  }

  private setBusy(isBusy: boolean): void {
    byId("view").setAttribute("aria-busy", String(isBusy));
    byId("busy").hidden = !isBusy;
  }

  private opened(): void {
    const { name, program } = this.session.workspace;
    closeDialog();
    this.widen(false);
    document.title = `${name} · thunklab`;
    byId("name").textContent = name;
    this.editor.open(program);
    this.present({ content: [] });
    this.run();
  }

  private edit(program: string): void {
    const { task, note } = this.session.workspace;
    this.halt();
    this.answers.clear();
    this.remember({ program, note: task?.kind === "mystery" ? note : "" });
    byId("view").setAttribute("aria-busy", "true");
    this.pause = window.setTimeout(() => void this.show(), PAUSE);
  }

  private remember(change: Partial<Workspace>, progress?: Progress): void {
    const { task, moment } = this.session.workspace;
    if (!["program", "strategies", "steps", "megabytes", "dialect"].some((field) => field in change)) {
      return this.session.change(change, progress);
    }
    // The step and the guesses belong to the runs as they were.
    const reset = {
      position: null,
      moment: moment === "step" ? "end" : moment,
      ...change,
    } satisfies Partial<Workspace>;
    if (task?.kind === "predict") this.session.change({ ...reset, task: null }, {});
    else this.session.change(reset, progress);
  }

  private async show(): Promise<void> {
    const { workspace, progress } = this.session;
    const { task } = workspace;
    const name = this.isHiding ? "results" : workspace.view;
    const isLocked = this.isHiding && task?.kind === "predict";
    if (document.body.dataset.view !== name) this.present({ content: [] });
    document.body.dataset.view = name;
    this.bar.show(workspace, name, this.isHiding);
    this.editor.setLocked(isLocked);
    byId("run").hidden = isLocked;
    byId("locked").hidden = !isLocked;
    const pane = byId("view");
    await this.work(async (ask, signal) => {
      const context: Context = {
        workspace,
        progress,
        ask,
        work: (task) => void this.work(task),
        width: pane.clientWidth / parseFloat(getComputedStyle(pane).fontSize),
        remember: (change, progress) => this.remember(change, progress),
        change: (change, progress) => this.change(change, progress),
        select: (span) => {
          this.widen(false);
          this.editor.select(span);
        },
      };
      const shown = await (task?.kind === "mystery" ? mystery(context, task.hidden ?? 0) : VIEWS[name](context));
      if (!signal.aborted) this.present(shown);
    });
  }

  private present({ content, marks = [], summary = "", mount }: Shown): void {
    const pane = byId("view");
    const focused = pane.contains(document.activeElement) ? document.activeElement : null;
    this.unmount?.();
    pane.replaceChildren(...present(content));
    if (focused) (document.getElementById(focused.id) ?? pane).focus({ preventScroll: true });
    this.unmount = mount?.();
    this.editor.mark(marks);
    byId("summary").textContent = summary;
  }
}
