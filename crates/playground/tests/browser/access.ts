// The keyboard, small screens and contrast.

import assert from "node:assert/strict";

import axe from "axe-core";

import { VIEWS } from "../../web/state/workspace.ts";
import links from "../fixtures/links-1.json" with { type: "json" };
import { HOME, isFirefox } from "../support/browser.ts";
import type { Reader, Test } from "../support/reader.ts";

async function onEachScreen(reader: Reader, check: (screen: string) => Promise<void>): Promise<void> {
  await reader.visit();
  for (const view of VIEWS) {
    await reader.press(`#tab-${view}`);
    await check(view);
  }
  for (const dialog of ["examples", "files", "settings", "share", "help", "choose"]) {
    await reader.press(`#${dialog}`);
    await reader.page.waitForSelector("dialog[open]");
    await check(dialog);
    await reader.press("Close");
  }
  for (const task of ["predict", "mystery"] as const) {
    await reader.visit(HOME + links[task].link);
    await check(task);
  }
}

export function access(test: Test): void {
  test("the keyboard leads through the editor to the tabs and the stepper", async (reader) => {
    const focused = () => reader.page.evaluate(() => document.activeElement?.id || document.activeElement?.ariaLabel);
    await reader.visit();
    await reader.page.focus("#run");
    await reader.keys("Tab");
    assert.equal(await focused(), "Program");
    await reader.keys("Tab");
    assert.equal(await focused(), "tab-results");
    await reader.keys("ArrowRight");
    await reader.settle();
    assert.equal(await focused(), "tab-steps");
    await reader.keys("Tab", "Tab", "Tab", "ArrowRight");
    await reader.address(({ view, position }) => view === "steps" && position?.step === 1);
  });

  test("no screen is wider than a phone", async (reader) => {
    await reader.page.setViewport({ width: 390, height: 844 });
    await onEachScreen(reader, async (screen) => {
      const wide = await reader.page.$$eval("html, #view, #tabs, dialog .body", (all) =>
        all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.id || it.tagName),
      );
      assert.deepEqual(wide, [], screen);
    });
  });

  for (const scheme of ["light", "dark"]) {
    const body = async (reader: Reader) => {
      await reader.page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      await onEachScreen(reader, async (screen) => {
        await reader.page.evaluate(axe.source);
        const { violations } = await reader.page.evaluate(() =>
          (window as unknown as { axe: typeof axe }).axe.run({ runOnly: ["wcag2a", "wcag2aa"] }),
        );
        const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
        assert.deepEqual(found, [], screen);
      });
    };
    // Firefox cannot be told a colour scheme while it runs.
    test(`axe finds no fault of contrast or labels, in ${scheme}`, body, isFirefox);
  }
}
