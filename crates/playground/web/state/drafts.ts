// The programs that the reader has changed, kept by the browser. Each has a key of its own, so that
// two tabs do not write over each other.

import { type Progress, type Workspace, checked } from "./workspace.ts";

const PREFIX = "thunklab.v1.";

export interface Draft {
  id: string;
  /** When it was last saved, in milliseconds since 1970. */
  time: number;
  workspace: Workspace;
  progress: Progress;
}

/** Those that the browser would not keep. They last until the page is closed. */
const unsaved = new Map<string, Draft>();

export const newId = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;

/** Returns whether the browser kept it. */
export function saveDraft(draft: Draft): boolean {
  try {
    localStorage.setItem(PREFIX + draft.id, JSON.stringify(draft));
    unsaved.delete(draft.id);
    return true;
  } catch {
    unsaved.set(draft.id, draft);
    return false;
  }
}

export function findDraft(id: string): Draft | undefined {
  try {
    const draft = unsaved.get(id) ?? (JSON.parse(localStorage.getItem(PREFIX + id) ?? "") as Draft);
    return { id, time: draft.time, workspace: checked(draft.workspace), progress: { ...draft.progress } };
  } catch {
    return undefined;
  }
}

export function deleteDraft(id: string): void {
  unsaved.delete(id);
  if (storedIds().includes(id)) localStorage.removeItem(PREFIX + id);
}

/** The newest first. */
export function allDrafts(): Draft[] {
  const ids = new Set([...storedIds(), ...unsaved.keys()]);
  return [...ids].flatMap((id) => findDraft(id) ?? []).sort((a, b) => b.time - a.time);
}

function storedIds(): string[] {
  try {
    const keys = Object.keys(localStorage);
    return keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}
