// Predict, then reveal.

import { element } from "../dom.ts";
import type { Compared, Question } from "../engine/protocol.ts";
import { judge, written } from "./guess.ts";
import { type Row, outcomeTable } from "./outcomes.ts";
import { aside, section } from "./parts.ts";
import type { Context } from "./view.ts";

const columns = ({ strategies }: Compared) => strategies.map((strategy) => [strategy]);
const row = ({ line, form }: Question, cells: Row["cells"]): Row => ({ line: String(line), form, cells });

export function questions(compared: Compared, context: Context): HTMLElement {
  const guesses = () => boxes.map((inputs) => inputs.map((input) => input.value));
  const boxes = compared.questions.map((question, asked) =>
    compared.strategies.map(({ name }, at) =>
      element("input", {
        value: context.progress.guesses?.[asked]?.[at] ?? "",
        "aria-label": `Your guess for ${question.form} on line ${question.line}, under ${name}`,
        required: "",
        pattern: ".*\\S.*",
        maxlength: "2000",
        autocomplete: "off",
        autocapitalize: "off",
        spellcheck: "false",
      }),
    ),
  );
  const rows = compared.questions.map((question, asked) => row(question, boxes[asked]?.map((input) => [input]) ?? []));
  const code = (text: string) => element("code", {}, text);
  const form = element(
    "form",
    {},
    element(
      "p",
      {},
      ...["What does each form give? Write what it prints, if anything, and then its value. Write "],
      ...[
        code("error"),
        " if it fails, ",
        code("loops"),
        " if it never ends, and ",
        code("nothing"),
        " if it shows nothing.",
      ],
    ),
    rows.length > 0
      ? outcomeTable("Your guesses", columns(compared), rows)
      : aside("This program shows nothing to predict."),
    element("button", { class: "primary" }, "Reveal the results"),
  );
  form.addEventListener("input", () => context.remember({}, { guesses: guesses() }));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    context.change({}, { guesses: guesses(), revealed: true });
  });
  return section("Predict", null, form);
}

export function marked(compared: Compared, context: Context): HTMLElement {
  const names = compared.strategies.map(({ name }) => name);
  let right = 0;
  const rows = compared.questions.map((question, asked) => {
    const cells = question.outcomes.map((outcome, at) => {
      const guess = context.progress.guesses?.[asked]?.[at] ?? "";
      const { isRight, remark } = judge(guess, at, question.outcomes, names);
      right += Number(isRight);
      return [
        element("div", { class: "code" }, guess),
        element("div", { class: `remark ${isRight ? "good" : "bad"}` }, `${isRight ? "✓" : "✗"} ${remark}`),
        !isRight && element("div", {}, element("small", {}, "It gives"), element("code", {}, written(outcome))),
      ];
    });
    return row(question, cells);
  });
  const title = `Your guesses: ${right} of ${rows.length * names.length} right`;
  return section(
    title,
    null,
    outcomeTable(
      "Your guesses",
      columns(compared).map((it) => it.map(({ name }) => ({ name, description: "" }))),
      rows,
    ),
  );
}
