// Puts the application, its style and the WebAssembly into one file.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { gzipSync } from "node:zlib";

import { type BuildOptions, buildSync } from "esbuild";

import { type Licence, asText, ofPackages } from "./licences.ts";
import { crate, engine, page, repository } from "./paths.ts";

const MOST_BYTES = 6_000_000;
const RUST = "Rust's standard library (Copyright The Rust Project Contributors)";

const bundled: string[] = [];

function bundle(entry: string, options: BuildOptions = {}): string {
  const { outputFiles, metafile } = buildSync({
    target: ["chrome111", "firefox121", "safari16.4"],
    ...options,
    absWorkingDir: crate,
    entryPoints: [join("web", entry)],
    bundle: true,
    minify: true,
    legalComments: "none",
    write: false,
    metafile: true,
  });
  bundled.push(...Object.keys(metafile.inputs).map((file) => resolve(crate, file)));
  return outputFiles.map((file) => file.text).join("");
}

const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const asMarkup = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const worker = bundle("engine/worker.ts", { alias: { "thunklab:engine": join(engine, "engine.mjs") } });
const script = bundle("main.ts", {
  loader: { ".scm": "text", ".css": "text" },
  define: { WORKER_SOURCE: JSON.stringify(worker) },
});
const licences: Licence[] = [
  { name: "thunklab", terms: "MIT", texts: [read(repository, "LICENSE").trim()] },
  { name: RUST, terms: "MIT OR Apache-2.0", texts: [] },
  ...ofPackages(bundled),
  ...(JSON.parse(read(engine, "licences.json")) as Licence[]),
];
// Only this script runs, and nothing can be fetched or sent.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const parts: Record<string, string> = {
  policy: policy.join("; "),
  style: bundle("style/index.css"),
  version: /^version = "(.*)"/m.exec(read(repository, "Cargo.toml"))?.[1] ?? "",
  licences: asMarkup(asText(licences)),
  wasm: gzipSync(readFileSync(join(engine, "engine_bg.wasm")), { level: 9 }).toString("base64"),
  script,
};
const html = read(crate, "web", "page.html").replace(/{{(\w+)}}/g, (_, part: string) => parts[part] ?? "");

const bytes = Buffer.byteLength(html);
if (bytes > MOST_BYTES) throw new Error(`the page has ${bytes} bytes, and may have ${MOST_BYTES}`);
mkdirSync(dirname(page), { recursive: true });
writeFileSync(page, html);
console.log(`wrote ${relative(repository, page)} (${(bytes / 1e6).toFixed(1)} MB)`);
