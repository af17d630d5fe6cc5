// What every view is given, and what it gives.

import type { Child } from "../dom.ts";
import type { SourceMark } from "../editor/editor.ts";
import type { Ask, Span } from "../engine/protocol.ts";
import type { Progress, Workspace } from "../state/workspace.ts";

export interface Context {
  workspace: Workspace;
  progress: Progress;
  ask: Ask;
  /** For a run that a button starts. */
  work: (task: (ask: Ask) => Promise<void>) => void;
  /** The room for the view, in ems. */
  width: number;
  /** Keeps a change that the view already shows. */
  remember: (change: Partial<Workspace>, progress?: Progress) => void;
  /** Keeps a change, and makes the view again. */
  change: (change: Partial<Workspace>, progress?: Progress) => void;
  select: (span: Span) => void;
}

export interface Shown {
  content: Child[];
  marks?: SourceMark[];
  /** For a screen reader, when the view has been made. */
  summary?: string;
  /** Is called once the content is in the page, and gives what to call when it leaves. */
  mount?: () => () => void;
}

export type View = (context: Context) => Promise<Shown>;
