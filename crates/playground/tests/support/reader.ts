// One reader with a browser of their own, and so with no programs kept.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import type { Browser, Page } from "puppeteer-core";

import { decode } from "../../web/state/link.ts";
import type { Workspace } from "../../web/state/workspace.ts";
import { HOME, start } from "./browser.ts";

const PATIENCE = 240_000;

export class Reader {
  constructor(readonly page: Page) {}

  /** Loads the page anew, as from a link in a mail. */
  async visit(address = HOME): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(address);
    await this.settle();
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.settle();
  }

  async settle(): Promise<void> {
    await this.page.waitForSelector('#view[aria-busy="false"]');
  }

  /** By a selector, or by the text of a button. */
  async press(what: string): Promise<void> {
    const selector = /^[A-Z]/.test(what) ? `::-p-xpath(//button[starts-with(., "${what}")])` : what;
    await (await this.page.waitForSelector(selector, { visible: true }))?.click();
    await this.settle();
  }

  async example(name: string): Promise<void> {
    await this.press("Examples");
    await this.press(`::-p-xpath(//dialog//button[span/b = "${name}"])`);
  }

  /** As in "Control+End". */
  async keys(...chords: string[]): Promise<void> {
    for (const chord of chords) {
      const keys = chord.split("+") as Parameters<Page["keyboard"]["down"]>[0][];
      for (const key of keys) await this.page.keyboard.down(key);
      for (const key of keys.reverse()) await this.page.keyboard.up(key);
    }
  }

  /** Types over the program, and runs it. */
  async write(program: string): Promise<void> {
    await this.page.focus(".cm-content");
    await this.keys("Control+a");
    await this.page.keyboard.type(program);
    await this.see(".cm-content", program.split("\n").at(-1) ?? "");
    await this.keys("Control+Enter");
    await this.settle();
  }

  texts(selector: string): Promise<string[]> {
    return this.page.$$eval(selector, (all) => all.map((it) => it.textContent));
  }

  async text(selector = "#view"): Promise<string> {
    return (await this.texts(selector)).join("\n");
  }

  program = () => this.text(".cm-line");
  results = () => this.texts('[aria-label="Results"] td');

  /** Waits until the text is there. */
  async see(selector: string, text: string): Promise<void> {
    await this.until(async () => (await this.text(selector)).includes(text), `${selector} to show ${text}`);
  }

  /** Waits until the address holds such a workspace. */
  async address(isIt: (workspace: Workspace) => boolean): Promise<string> {
    const href = () => this.page.evaluate(() => location.href);
    await this.until(async () => decode(new URL(await href()).hash).then(isIt, () => false), "the address");
    return href();
  }

  async until(isSo: () => Promise<boolean>, what: string): Promise<void> {
    const deadline = Date.now() + PATIENCE;
    while (!(await isSo())) {
      assert.ok(Date.now() < deadline, `gave up waiting for ${what}`);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }

  /** What pressing a button copies or saves. */
  async taken(what: string): Promise<string> {
    const kept = await this.page.evaluateHandle(() => {
      const kept: Blob[] = [];
      navigator.clipboard.writeText = (text) => Promise.resolve(void kept.push(new Blob([text])));
      const make = URL.createObjectURL.bind(URL);
      URL.createObjectURL = (blob) => (kept.push(blob as Blob), make(blob));
      HTMLAnchorElement.prototype.click = () => undefined;
      return kept;
    });
    await this.press(what);
    await this.until(() => kept.evaluate((it) => it.length > 0), what);
    return kept.evaluate((it) => it[0]?.text() ?? "");
  }
}

export type Test = (name: string, body: (reader: Reader) => Promise<void>, skip?: boolean) => void;

/** Starts a browser for this file, and gives a `test` that fails on any error in the page. */
export function browserTests(): Test {
  let browser: Browser;
  before(async () => {
    browser = await start();
  });
  after(() => browser.close());
  return (name, body, skip = false) => {
    test(name, { skip }, async () => {
      const context = await browser.createBrowserContext();
      const page = await context.newPage();
      const errors: unknown[] = [];
      page.on("pageerror", (error) => errors.push(error));
      page.setDefaultTimeout(PATIENCE);
      await page.setViewport({ width: 1280, height: 720 });
      try {
        await body(new Reader(page));
        assert.deepEqual(errors, []);
      } finally {
        await context.close();
      }
    });
  };
}
