// Where one strategy makes and forces thunks.

import { type Child, field, select } from "../dom.ts";
import type { Table } from "../engine/protocol.ts";
import { subjectOf } from "../state/workspace.ts";
import { aside, failureList, failureMarks, section } from "./parts.ts";
import { copyTools, tableOf } from "./table.ts";
import type { View } from "./view.ts";

export const profile: View = async (context) => {
  const { strategies, profiled } = context.workspace;
  // The last is the laziest in the usual order, and so has the most to show.
  const chosen = strategies.find((it) => it === profiled) ?? strategies.at(-1) ?? "";
  const [found] = await context.ask({
    job: "profile",
    subject: { ...subjectOf(context.workspace), strategies: [chosen] },
  });
  if (!found) return { content: [] };
  const choices = strategies.map((it): [string, string] => [it, it]);
  return {
    content: [
      field(
        "Profile of",
        select(choices, chosen, (profiled) => context.change({ profiled }), { id: "profiled" }),
      ),
      found.failures.length > 0 && failureList(found.failures, 1, context),
      part("Where thunks are made", found.sites, "A site is the line and column of an expression that was delayed.") ??
        aside("This run made no thunks."),
      part("Which parameters are needed", found.parameters, "The numbers count calls."),
      part(
        "What became of the thunks",
        found.census,
        "A wait is the calls and forces between making a thunk and first forcing it.",
      ),
    ],
    marks: [...failureMarks(found.failures), ...found.marks.map((mark) => ({ ...mark, kind: "cause" as const }))],
  };
};

function part(title: string, table: Table | null, hint: string): Child {
  return (
    table && section(title, copyTools(table), aside(table.title && `${table.title}. `, hint), ...tableOf(table, title))
  );
}
