// The editor, with the marks that a view puts in it.

import { defaultKeymap, history, historyKeymap, indentSelection } from "@codemirror/commands";
import { HighlightStyle, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";

import type { Mark, Span } from "../engine/protocol.ts";
import { LONGEST_PROGRAM } from "../state/workspace.ts";
import { scheme } from "./scheme.ts";

export interface SourceMark extends Mark {
  kind: "error" | "limit" | "cause" | "aside";
}

export interface Listeners {
  edit: (program: string) => void;
  run: () => void;
  refuse: (message: string) => void;
}

const SEVERITIES = { error: "error", limit: "warning", cause: "info", aside: "hint" } as const;

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--purple)" },
  { tag: [tags.number, tags.atom], color: "var(--blue)" },
  { tag: tags.string, color: "var(--green)" },
  { tag: [tags.comment, tags.meta, tags.bracket], color: "var(--muted)" },
]);

export class Editor {
  private readonly view: EditorView;
  private readonly lock = new Compartment();
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, listeners: Listeners) {
    const run = () => {
      listeners.run();
      return true;
    };
    this.extensions = [
      scheme,
      syntaxHighlighting(COLOURS),
      lineNumbers(),
      history(),
      bracketMatching({ brackets: "()[]" }),
      highlightSpecialChars(),
      placeholder("Write Scheme here, such as (+ 1 2)"),
      EditorView.lineWrapping,
      // Tab is left alone, so that it leads out of the editor.
      keymap.of([
        { key: "Mod-Enter", run },
        { key: "Mod-i", run: indentSelection, preventDefault: true },
        { key: "F8", run: nextDiagnostic },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      this.lock.of([]),
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      EditorState.transactionFilter.of((transaction) => {
        if (transaction.newDoc.length <= LONGEST_PROGRAM) return transaction;
        listeners.refuse(
          `A program here may have ${LONGEST_PROGRAM.toLocaleString("en")} characters. The command line takes more.`,
        );
        return [];
      }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) listeners.edit(update.state.doc.toString());
      }),
    ];
    this.view = new EditorView({ parent });
  }

  /** Undo does not go back to the program that was there before. */
  open(program: string): void {
    this.view.setState(EditorState.create({ doc: program, extensions: this.extensions }));
  }

  setLocked(isLocked: boolean): void {
    this.view.dispatch({ effects: this.lock.reconfigure(EditorState.readOnly.of(isLocked)) });
  }

  mark(marks: SourceMark[]): void {
    const diagnostics = marks.map((mark): Diagnostic => ({
      ...this.within(mark),
      severity: SEVERITIES[mark.kind],
      markClass: `${mark.kind}-mark`,
      message: mark.label,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  select(span: Span): void {
    const { from, to } = this.within(span);
    this.view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    this.view.focus();
  }

  private within({ from, to }: Span): { from: number; to: number } {
    const { length } = this.view.state.doc;
    return { from: Math.min(from, length), to: Math.min(to, length) };
  }
}
