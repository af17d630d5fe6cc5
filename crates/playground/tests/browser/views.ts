// What the tabs show. The expected values are those of experiments/lectures.toml.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

import { page, repository } from "../../scripts/paths.ts";
import { isFirefox } from "../support/browser.ts";
import type { Test } from "../support/reader.ts";

const TRY_FRY = ["error: division by zero", "5", "5", "error: division by zero", "3", "3"];

export function views(test: Test): void {
  test("it opens on try/fry, compared, with causes and errors marked", async (reader) => {
    await reader.visit();
    assert.deepEqual(await reader.results(), TRY_FRY);
    assert.match(await reader.text(".cause"), /Unused operand on line 4.*\(\/ 1 0\)/);
    const byNeed = await reader.texts('[aria-label="Counts"] tr:nth-child(3) td');
    assert.deepEqual(byNeed, ["call-by-need", "2", "2", "5", "3", "1", "2", "0"]);
    for (const mark of [".cause-mark", ".error-mark"])
      assert.equal((await reader.texts(mark)).join(""), "(/ 1 0)(/ 3 0)");
    assert.match(await reader.taken("Copy Markdown"), /\| `\(try 5 \(\/ 1 0\)\)` +\| error/);
    assert.match(await reader.taken("Copy LaTeX"), /\\begin\{tabular\}/);
  });

  test("on a static host it asks for nothing but itself", async (reader) => {
    const [html, asked] = [readFileSync(page), [] as unknown[]];
    const server = createServer((request, response) => {
      asked.push(request.url);
      response.setHeader("Content-Type", "text/html").end(html);
    });
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    try {
      await reader.visit(`http://127.0.0.1:${(server.address() as AddressInfo).port}/course/lab.html`);
      assert.deepEqual(await reader.results(), TRY_FRY);
      assert.deepEqual(asked, ["/course/lab.html"]);
      assert.ok(!html.includes(repository));
    } finally {
      server.close().closeAllConnections();
    }
  });

  test("a cause leads to its step, and the step to its diagram", async (reader) => {
    await reader.visit();
    await reader.press(".cause + .cause .tools button:last-child");
    await reader.see("#stepper >>> .explanation", "(/ 3 0)");
    await reader.press("Diagram");
    const svg = await reader.taken(".pictures section:nth-child(3) button");
    assert.match(svg, /^<svg .*Environments under call-by-need, at event.*\(\/ 3 0\)/s);
    await reader.page.select("#moment", "1");
    await reader.see(".pictures", "after form 1");
    assert.doesNotMatch(await reader.text(".pictures"), /fry/);
  });

  test("substitution and the profile", async (reader) => {
    await reader.visit();
    await reader.example("1.20 gcd");
    await reader.press("Substitution");
    const counts = (await reader.texts(".derivation")).map((it) => /(\d+)[\s;]+of[\s;]+remainder/.exec(it)?.[1]);
    assert.deepEqual(counts, ["4", "18", "4"]);
    await reader.press("Profile");
    const all = await reader.texts('[aria-label="Where thunks are made"] tr:last-child td');
    assert.deepEqual(all, ["all", "", "10", "10", "8", "0", "0"]);
  });

  test("strategies are chosen, made from settings, and removed", async (reader) => {
    await reader.visit();
    await reader.example("which x");
    await reader.press("#choose");
    await reader.press("dialog [value=call-by-name]");
    await reader.press("dialog summary");
    await reader.page.select("dialog [name=scope]", "dynamic");
    await reader.press("Add this strategy");
    await reader.see("#chips", "call-by-need+scope=dynamic");
    await reader.page.type("dialog form input", "+oops");
    await reader.press("Add this strategy");
    await reader.see("dialog form", "oops` is not of the form");
    await reader.press("Close");
    await reader.press('[aria-label="Remove applicative"]');
    assert.deepEqual(await reader.results(), ["20", "10", "20"]);
  });

  // This tests the examples and not the browser, so one browser is enough.
  test(
    "every example has a line on what to look for, and a result",
    async (reader) => {
      await reader.visit();
      await reader.press("Examples");
      const names = await reader.texts("dialog .card b");
      await reader.press("Close");
      assert.ok(names.length > 18);
      for (const name of names) {
        await reader.example(name);
        assert.equal(await reader.text("#name"), name);
        assert.notEqual(await reader.text(".note"), "", name);
        assert.notEqual(await reader.text('[aria-label="Results"] td .code'), "", name);
        assert.doesNotMatch(await reader.text(), /Cause unknown/, name);
      }
    },
    isFirefox,
  );
}
