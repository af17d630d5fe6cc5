// The editor, files, and work that must not be lost.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import type { ElementHandle } from "puppeteer-core";

import { linkTo } from "../support/browser.ts";
import { Reader, type Test } from "../support/reader.ts";

export function editing(test: Test): void {
  test("the editor indents, matches brackets and runs after a pause", async (reader) => {
    const lines = [
      "(define (f x)",
      "  (if (eq? x #\\()",
      '      ")" ; )',
      "      (let ((y 1)",
      "            (z 2))",
      "        (+ y z))))",
      "(f 0)",
    ];
    await reader.visit(await linkTo({}));
    await reader.page.type(".cm-content", lines.map((line) => line.trim()).join("\n"));
    await reader.until(async () => (await reader.results()).join() === "3,3,3", "the results");
    assert.equal(await reader.program(), lines.join("\n"));
    assert.deepEqual(await reader.texts(".cm-matchingBracket"), ["(", ")"]);
  });

  test("work survives a reload, an example and a link", async (reader) => {
    await reader.visit();
    await reader.write("(+ 40 2)");
    await reader.reload();
    assert.deepEqual(await reader.results(), ["42", "42", "42"]);
    await reader.example("twice");
    await reader.page.evaluate(() => history.back());
    await reader.see(".cm-content", "(+ 40 2)");
    await reader.visit(await linkTo({ program: "'linked" }));
    assert.equal(await reader.program(), "'linked");
    await reader.write("'second");
    await reader.visit();
    assert.equal(await reader.program(), "'second");
    await reader.press("Files");
    assert.deepEqual(await reader.texts(".drafts code"), ["'second", "(+ 40 2)"]);
    await reader.press(".drafts li:last-child .card");
    assert.equal(await reader.program(), "(+ 40 2)");
  });

  test("two tabs on one program do not write over each other", async (reader) => {
    await reader.visit();
    await reader.write("'both");
    const other = new Reader(await reader.page.browserContext().newPage());
    await other.visit();
    await other.write("'other");
    await reader.page.bringToFront();
    await reader.until(
      () => reader.page.evaluate(() => JSON.stringify(Object.values(localStorage)).includes("'other")),
      "the other tab",
    );
    await reader.write("'first");
    await reader.press("Files");
    assert.deepEqual(await reader.texts(".drafts code"), ["'first", "'other"]);
  });

  test("a browser that keeps nothing says so, and still loses nothing at a reload", async (reader) => {
    await reader.page.evaluateOnNewDocument(() => {
      Storage.prototype.setItem = () => {
        throw new Error("full");
      };
    });
    await reader.visit();
    await reader.write("'mine");
    await reader.see("#notice", "does not keep your programs");
    await reader.address(({ program }) => program === "'mine");
    await reader.reload();
    assert.equal(await reader.program(), "'mine");
  });

  test("a file is opened and saved, and one that is not text is refused", async (reader) => {
    const folder = mkdtempSync(join(tmpdir(), "thunklab-"));
    const open = async (name: string, bytes: string | Buffer) => {
      writeFileSync(join(folder, name), bytes);
      await ((await reader.page.$("[type=file]")) as ElementHandle<HTMLInputElement>).uploadFile(join(folder, name));
    };
    try {
      await reader.visit();
      await reader.press("Files");
      await open("picture.png", Buffer.from([0x89, 0x50, 0xff]));
      await reader.see("dialog", "picture.png is not UTF-8");
      await open("lab.scm", '\ufeff"é"\r\n(car 1)\r\n');
      await reader.see("#name", "lab.scm");
      await reader.settle();
      assert.equal((await reader.texts(".error-mark")).join(""), "(car 1)");
      await reader.press("Files");
      assert.equal(await reader.taken("Save the program"), '"é"\r\n(car 1)\r\n');
      await reader.press("Files");
      assert.match(await reader.taken("Save the results"), /"verdict": "agree"/);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}
