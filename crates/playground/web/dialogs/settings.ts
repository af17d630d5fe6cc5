// The limits and the dialect.

import type { App } from "../app.ts";
import { field, select } from "../dom.ts";
import { showDialog } from "./dialog.ts";

const STEPS = [1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];
const MEGABYTES = [16, 64, 256];

export async function showSettings(app: App): Promise<void> {
  const { dialects } = await app.engine.ask({ job: "catalog" });
  const { workspace } = app.session;
  const limit = (name: "steps" | "megabytes", usual: number[]) => {
    const all = [...new Set([...usual, workspace[name]])].sort((a, b) => a - b);
    const choose = (value: string) => app.change({ [name]: Number(value) });
    return select(
      all.map((it) => [String(it), it.toLocaleString("en")]),
      String(workspace[name]),
      choose,
      { name },
    );
  };
  const named = dialects.map((it): [string, string] => [it, it]);
  showDialog(
    "Settings",
    field(
      "Steps for each form",
      limit("steps", STEPS),
      "A step is a call or a force. A form that takes more is stopped, and the next one runs.",
    ),
    field(
      "Megabytes of memory",
      limit("megabytes", MEGABYTES),
      "A comparison can take a few times as much. On a phone, stay at 64.",
    ),
    field(
      "Dialect",
      select(
        [["", "from the program"], ...named],
        workspace.dialect ?? "",
        (it) => app.change({ dialect: it || null }),
        { name: "dialect" },
      ),
      "What a name means where Schemes disagree. A #lang line chooses it too.",
    ),
  );
}
