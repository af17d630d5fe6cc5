// A workspace as the part of an address after the `#`: `v1=`, then its JSON, compressed with zlib and
// in base 64 for URLs. The checksum of zlib shows whether a link was cut or changed.

import { BLANK, type Workspace, checked } from "./workspace.ts";

const VERSION = 1;
/** A short link can unpack to gigabytes. */
const LONGEST_JSON = 2 << 20;

export async function encode(workspace: Workspace): Promise<string> {
  const fields = Object.entries(workspace).filter(
    ([field, value]) => field === "program" || value !== BLANK[field as keyof Workspace],
  );
  const json = new Blob([JSON.stringify(Object.fromEntries(fields))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `#v${VERSION}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Throws an error whose message is for the reader. */
export async function decode(hash: string): Promise<Workspace> {
  // A link at the end of a sentence often takes the full stop or the bracket with it.
  const [, version, data = ""] = /^#v(\d{1,6})(?:=|%3D)(.*?)[.,;)]{0,3}$/s.exec(hash) ?? [];
  if (Number(version) > VERSION) {
    throw new Error(`This link is of version ${Number(version)}, so it needs a newer playground than this one.`);
  }
  const damaged = (why: string) => new Error(`This link is damaged: ${why}. Ask for it again.`);
  if (Number(version) !== VERSION) throw damaged("it does not start as the playground’s links do");
  const json = await unpack(data).catch(() => {
    throw damaged("a part of it is missing or has been changed");
  });
  try {
    return checked(json);
  } catch (error) {
    throw damaged((error as Error).message);
  }
}

async function unpack(data: string): Promise<unknown> {
  const packed = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  let read = 0;
  // In small pieces, since each is unpacked whole before its size can be seen.
  const pieces = new ReadableStream<BufferSource>({
    pull(stream) {
      if (read < packed.length) stream.enqueue(packed.slice(read, (read += 1024)));
      else stream.close();
    },
  });
  const unpacked = pieces.pipeThrough(new DecompressionStream("deflate")).pipeThrough(new TextDecoderStream());
  const reader = unpacked.getReader();
  let json = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    json += piece.value;
    if (json.length > LONGEST_JSON) throw new Error("too long");
  }
  return JSON.parse(json);
}
