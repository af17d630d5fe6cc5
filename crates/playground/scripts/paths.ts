// Where the build reads and writes.

import { join, resolve } from "node:path";

export const crate = resolve(import.meta.dirname, "..");
export const repository = resolve(crate, "../..");
export const target = resolve(repository, process.env.CARGO_TARGET_DIR ?? "target");

/** The WebAssembly, the JavaScript that calls it, and the licences of its crates. */
export const engine = join(target, "playground-engine");
export const page = join(target, "playground", "index.html");
