// Links, and the tasks that they can set.

import assert from "node:assert/strict";

import { VIEWS } from "../../web/state/workspace.ts";
import links from "../fixtures/links-1.json" with { type: "json" };
import { HOME, linkTo } from "../support/browser.ts";
import type { Reader, Test } from "../support/reader.ts";

async function shared(reader: Reader): Promise<string> {
  await reader.page.waitForFunction(() => document.querySelector<HTMLInputElement>("#link")?.value);
  return reader.taken("Copy link");
}

export function sharing(test: Test): void {
  test("a stored link opens at its step, and the address follows the next", async (reader) => {
    await reader.visit(HOME + links.steps.link);
    assert.match(await reader.text("#stepper >>> .position"), /\b6 \//);
    await reader.keys("ArrowRight");
    await reader.visit(await reader.address(({ position }) => position?.step === 7));
    assert.match(await reader.text("#stepper >>> .position"), /\b7 \//);
    await reader.press("Results");
    assert.deepEqual(await reader.results(), ["│ 779", "│ 79"]);
  });

  test("a link that is pasted into an open page is followed", async (reader) => {
    await reader.visit();
    await reader.write("'mine");
    await reader.page.evaluate((link) => location.assign(link), await linkTo({ program: "'pasted" }));
    await reader.see("#view", "pasted");
    await reader.press("Files");
    assert.deepEqual(await reader.texts(".drafts code"), ["'mine"]);
  });

  test("a damaged link gets a message, and the page still works", async (reader) => {
    await reader.visit(HOME + links.steps.link.slice(0, -9));
    assert.match(await reader.text("#notice"), /This link is damaged/);
    assert.equal((await reader.results()).length, 6);
    await reader.visit(await linkTo({ program: "1", strategies: ["nede"] }));
    assert.match(await reader.text(), /Unknown strategy `nede`/);
  });

  test("markup in a link or a program stays text in every tab", async (reader) => {
    const markup = "</script></text></svg><i class=injected>&amp;";
    const program = `(define (|${markup}| x) (display "${markup}") 1)\n(|${markup}| (error "${markup}"))`;
    await reader.visit(await linkTo({ name: markup, note: markup, program }));
    assert.deepEqual([await reader.text("#name"), await reader.text(".note")], [markup, markup]);
    for (const view of VIEWS) {
      await reader.press(`#tab-${view}`);
      if (view === "steps") await reader.keys("End");
      assert.match(await reader.text(view === "steps" ? "#stepper >>> svg" : "#view"), /<\/script>/, view);
      assert.deepEqual(await reader.texts("body >>> .injected"), [], view);
    }
    await reader.visit(await linkTo({ strategies: [markup] }));
    assert.deepEqual([await reader.text(".chip"), await reader.texts(".injected")], [markup, []]);
  });

  test("predict hides the results until there is a guess for each strategy", async (reader) => {
    await reader.visit();
    await reader.example("4.29 memoization");
    await reader.press("Share");
    await reader.press("[value=predict]");
    await reader.visit(await shared(reader));
    const isHidden = async () =>
      (await reader.texts('[aria-label="Results"], .cause, .cm-lintRange, .note')).length === 0;
    assert.ok(await isHidden());
    assert.equal(await reader.page.$eval("#tabs", (tabs) => tabs.checkVisibility()), false);
    await reader.page.focus("#view input");
    await reader.page.keyboard.type("100");
    await reader.keys("Enter");
    await reader.reload();
    assert.ok(await isHidden());
    for (const [at, guess] of ["100", "1", "7"].entries())
      await (await reader.page.$$("#view input"))[at + 1]?.type(guess);
    await reader.press("Reveal");
    const remarks = ["✓ Right.", "✓ Right.", "✗ No: that is what call-by-need gives.", "✗ No."];
    assert.deepEqual(await reader.texts(".remark"), remarks);
    assert.deepEqual(await reader.results(), ["100", "100", "2", "1"]);
  });

  test("a mystery shows only results, and says what the student's programs have proved", async (reader) => {
    const answer = async (at: number) => {
      await (await reader.page.$$("[name=strategy]"))[at]?.click();
      await reader.press("Check my answer");
      return reader.text(".verdict");
    };
    await reader.visit();
    await reader.press("Share");
    await reader.press("[value=mystery]");
    await reader.page.select("#hidden", "2");
    const link = await shared(reader);
    await reader.visit(link);
    assert.deepEqual(await reader.results(), ["5", "3"]);
    assert.deepEqual(await reader.texts('[aria-label="Counts"], .cause'), []);
    assert.match(await answer(0), /not applicative.*would have given something else/);
    assert.match(await answer(1), /not call-by-name.*None of your programs/);
    await reader.write("((lambda (x) (+ x x)) (begin (display 0) 1))");
    await reader.reload();
    assert.deepEqual(await reader.results(), ["│ 02"]);
    assert.match(await answer(2), /Yes, it is call-by-need. Your programs ruled out all the others/);
    await reader.visit(link);
    assert.match(await answer(2), /Yes.*give the same under call-by-name/);
  });
}
