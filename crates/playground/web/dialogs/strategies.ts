// Chooses the strategies: presets, and presets with other settings.

import type { App } from "../app.ts";
import { element, field, option, select } from "../dom.ts";
import type { Catalog, Strategy } from "../engine/protocol.ts";
import { MOST_STRATEGIES } from "../state/workspace.ts";
import { folded } from "../views/parts.ts";
import { capital, sentences } from "../words.ts";
import { showDialog } from "./dialog.ts";

export async function showStrategies(app: App): Promise<void> {
  const catalog = await app.engine.ask({ job: "catalog" });
  const chosen = () => app.session.workspace.strategies;
  const problem = element("p", { class: "bad problem", role: "alert" });
  const list = element("div");
  const own = new Set(chosen().filter((text) => !catalog.presets.some(({ name }) => name === text)));

  const choose = (name: string, isChosen: boolean) => {
    const strategies = [...chosen().filter((it) => it !== name), ...(isChosen ? [name] : [])];
    problem.textContent = "";
    if (strategies.length === 0) problem.textContent = "Choose another strategy before you remove the last.";
    else if (strategies.length > MOST_STRATEGIES) problem.textContent = `At most ${MOST_STRATEGIES} can be compared.`;
    else app.change({ strategies });
    for (const box of list.querySelectorAll("input")) box.checked = chosen().includes(box.value);
  };
  const box = ({ name, description }: Strategy) =>
    option(
      { type: "checkbox", value: name },
      chosen().includes(name),
      (it) => choose(name, it),
      element("b", {}, name),
      element("small", {}, description),
    );
  const fill = () => {
    const all = [...catalog.presets, ...[...own].map((name) => ({ name, description: "", group: "Your own" }))];
    const groups = [...new Set(all.map(({ group }) => group))].map((title) =>
      element(
        "fieldset",
        {},
        element("legend", {}, title),
        element("div", { class: "cards" }, ...all.filter((it) => it.group === title).map(box)),
      ),
    );
    list.replaceChildren(...groups);
  };
  const add = async (strategy: string) => {
    const { name } = await app.engine.ask({ job: "resolve", strategy });
    if (catalog.presets.every((it) => it.name !== name)) own.add(name);
    fill();
    choose(name, true);
    return name;
  };
  fill();
  showDialog("Strategies to compare", list, folded("Make a strategy from settings", maker(catalog, add)), problem);
}

function maker({ presets, settings }: Catalog, add: (text: string) => Promise<string>): HTMLElement {
  const text = element("input", { required: "", maxlength: "400", autocapitalize: "off", spellcheck: "false" });
  const outcome = element("p", { role: "status" });
  const values = () => presets.find(({ name }) => name === base.value)?.values ?? [];
  const write = () => {
    const changed = settings.map(({ name }, at) =>
      menus[at]?.value === values()[at] ? "" : `+${name}=${menus[at]?.value ?? ""}`,
    );
    text.value = base.value + changed.join("");
  };
  const reset = () => {
    menus.forEach((menu, at) => (menu.value = values()[at] ?? ""));
    write();
  };
  const base = select(
    presets.map(({ name }) => [name, name]),
    "call-by-need",
    reset,
  );
  const menus = settings.map((it) =>
    select(
      it.values.map((value) => [value, value]),
      "",
      write,
      { name: it.name },
    ),
  );
  reset();
  const form = element(
    "form",
    {},
    element(
      "div",
      { class: "settings" },
      field("Start from", base),
      ...settings.map(({ name, meaning }, at) => menus[at] && field(name, menus[at], capital(meaning))),
    ),
    field("Its name, which you can also type", text),
    element("button", { class: "primary" }, "Add this strategy"),
    outcome,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    add(text.value).then(
      (name) => outcome.replaceChildren(`Added ${name}.`),
      (error: unknown) => outcome.replaceChildren(element("span", { class: "bad" }, sentences(error))),
    );
  });
  return form;
}
