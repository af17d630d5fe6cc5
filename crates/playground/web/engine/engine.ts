// Gives each request a worker of its own. Ending that stops any run, and frees its memory,
// which WebAssembly never gives back otherwise.

import type { Answers, Reply, Request } from "./protocol.ts";

export class Engine {
  private readonly script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  private readonly module: Promise<WebAssembly.Module>;

  /** `packed` is the WebAssembly, gzipped and in base 64. */
  constructor(packed: string) {
    this.module = compile(packed);
  }

  async ask<R extends Request>(request: R, signal?: AbortSignal): Promise<Answers[R["job"]]> {
    const module = await this.module;
    signal?.throwIfAborted();
    const worker = new Worker(this.script);
    try {
      const reply = await new Promise<Reply>((resolve, reject) => {
        const fail = (why: string) => () => reject(new Error(why));
        worker.onmessage = ({ data }: MessageEvent<Reply>) => resolve(data);
        worker.onerror = worker.onmessageerror = fail("this browser could not start the evaluator");
        signal?.addEventListener("abort", fail("stopped"));
        worker.postMessage([module, request]);
      });
      if ("refusal" in reply) throw new Error(reply.refusal);
      return reply.answer as Answers[R["job"]];
    } finally {
      worker.terminate();
    }
  }
}

async function compile(packed: string): Promise<WebAssembly.Module> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}
