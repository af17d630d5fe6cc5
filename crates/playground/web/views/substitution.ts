// Each strategy's steps of substitution, side by side.

import { element, option, scrolling } from "../dom.ts";
import type { Derivation } from "../engine/protocol.ts";
import { copyButton } from "../files.ts";
import { subjectOf } from "../state/workspace.ts";
import { aside, section } from "./parts.ts";
import type { View } from "./view.ts";

/** In ems: the least width of a column, what is lost beside its text, and one character. */
const [NARROWEST, MARGIN, CHARACTER] = [23, 2.8, 0.53];

export const substitution: View = async (context) => {
  const { strategies, expandFirst } = context.workspace;
  const columns = Math.max(1, Math.min(strategies.length, Math.floor(context.width / NARROWEST)));
  const width = Math.max(0, Math.floor((context.width / columns - MARGIN) / CHARACTER));
  const derivations = await context.ask({
    job: "substitution",
    subject: subjectOf(context.workspace),
    width,
    expandFirst,
  });
  const expand = (expandFirst: boolean) => context.change({ expandFirst });
  return {
    content: [
      aside("Each line rewrites the one before it. The carets point to what is rewritten next."),
      derivations.some((it) => it.byName) &&
        option(
          { type: "checkbox", id: "expand-first" },
          expandFirst,
          expand,
          "By name, fully expand and then reduce, as SICP does",
        ),
      element("div", { class: "side-by-side", style: `--columns: ${columns}` }, ...derivations.map(pane)),
    ],
  };
};

function pane({ strategy, pieces, cut }: Derivation): HTMLElement {
  const text = pieces.map(([text, tone]) => (tone === "plain" ? text : element("span", { class: tone }, text)));
  return section(
    strategy,
    copyButton("Copy", () => pieces.map(([text]) => text).join(""), { class: "quiet" }),
    scrolling(`Substitution under ${strategy}`, element("pre", { class: "derivation" }, ...text)),
    cut && element("p", { class: "notice" }, "The rest is too long to show. Try smaller numbers."),
  );
}
