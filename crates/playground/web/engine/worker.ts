// Answers one request, away from the page.

import { answer, initSync } from "thunklab:engine";

import type { Reply, Request } from "./protocol.ts";

/** Half of a character can be typed, but is not text to Rust. */
const whole = (_: string, value: unknown) =>
  typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;

function reply(module: WebAssembly.Module, request: Request): Reply {
  try {
    initSync({ module });
    return JSON.parse(answer(JSON.stringify(request, whole))) as Reply;
  } catch (error) {
    return {
      refusal:
        `this run could not go on, most likely for want of memory or stack (${String(error)})\n` +
        "Try a smaller program or fewer strategies, or use the command line.",
    };
  }
}

addEventListener("message", ({ data }: MessageEvent<[WebAssembly.Module, Request]>) => {
  postMessage(reply(...data));
});
