// Measures the figures of docs/playground.md. THUNKLAB names a release build of the command line.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import type { Page } from "puppeteer-core";

import { HOME, linkTo, start } from "../tests/support/browser.ts";
import { command } from "../tests/support/engine.ts";
import { BLANK } from "../web/state/workspace.ts";
import { repository } from "./paths.ts";

const RUNS = 5;
/** Benchmarks, at sizes that take some tenths of a second. */
const SIZES = {
  fib: 34,
  tak: 9,
  queens: 11,
  closures: 30_000,
  streams: 1_000_000,
  mergesort: 160_000,
  symbolic: 20_000,
  strings: 1_000_000,
  mandelbrot: 380,
  bignums: 50_000,
};

/** The page's clock when it next shows a result, less the time at which Run is pressed, if it is. */
function timeToResult(page: Page, presses: boolean): Promise<number> {
  return page.evaluate(async (presses) => {
    const began = presses ? performance.now() : 0;
    if (presses) document.getElementById("run")?.click();
    while (!document.querySelector('[aria-busy="false"] .outcomes')) {
      await new Promise((go) => new MutationObserver(go).observe(document.body, { subtree: true, attributes: true }));
    }
    return performance.now() - began;
  }, presses);
}

const starts = [];
for (let run = 0; run < RUNS; run++) {
  const browser = await start();
  const page = await browser.newPage();
  await page.goto(HOME);
  starts.push(Math.round(await timeToResult(page, false)));
  await browser.close();
}
console.log(`first result, in ms: ${starts.sort((a, b) => a - b).join(" ")}`);

const browser = await start();
const page = await browser.newPage();
const ratios = [];
for (const [name, size] of Object.entries(SIZES)) {
  for (const strategy of ["applicative", "call-by-need"]) {
    const text = readFileSync(join(repository, "crates/thunklab/benches/programs", `${name}.scm`), "utf8");
    const subject = { ...BLANK, program: `${text}(main ${size})`, strategies: [strategy], steps: 1e10, megabytes: 256 };
    await page.goto("about:blank");
    await page.goto(await linkTo(subject));
    await timeToResult(page, false);
    let [web, native] = [Infinity, Infinity];
    for (let run = 0; run < RUNS; run++) {
      web = Math.min(web, await timeToResult(page, true));
      const began = performance.now();
      if (command("compare", subject).includes("did not finish")) throw new Error(`${name} did not finish`);
      native = Math.min(native, performance.now() - began);
    }
    ratios.push(web / native);
    console.log(`${name} ${strategy}: ${web.toFixed()} ms, against ${native.toFixed()}: ${(web / native).toFixed(2)}`);
  }
}
await browser.close();
const mean = Math.exp(ratios.reduce((sum, it) => sum + Math.log(it), 0) / ratios.length);
console.log(`geometric mean: ${mean.toFixed(2)}`);
