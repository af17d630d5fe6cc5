// The licences of all the code that is in the page.

import { readFileSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Licence {
  name: string;
  terms: string;
  texts: string[];
}

export interface Metadata {
  packages: { name: string; version: string; license: string; manifest_path: string; source: string | null }[];
}

function textsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /^(licen[cs]e|copying|copyright|notice)/i.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, "utf8").trim());
}

/** `tree` is what `cargo tree` prints, with a crate on each line. */
export function ofCrates(tree: string, metadata: Metadata): Licence[] {
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  return metadata.packages
    .filter((it) => it.source !== null && linked.has(`${it.name} v${it.version}`))
    .map((it) => ({
      name: `${it.name} ${it.version}`,
      terms: it.license,
      texts: textsIn(dirname(it.manifest_path)),
    }));
}

/** `files` are those that went into a bundle. */
export function ofPackages(files: string[]): Licence[] {
  const folders = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const manifest = readFileSync(join(folder, "package.json"), "utf8");
    const { name, version, license } = JSON.parse(manifest) as Record<"name" | "version" | "license", string>;
    return { name: `${name} ${version}`, terms: license, texts: textsIn(folder) };
  });
}

/** A list of the code, and then each different text once, under the names of all that have it. */
export function asText(licences: Licence[]): string {
  const holders = new Map<string, { text: string; names: string[] }>();
  for (const { name, texts } of licences) {
    for (const text of texts) {
      const key = text.replace(/\s+/g, " ");
      holders.set(key, { text, names: [...(holders.get(key)?.names ?? []), name] });
    }
  }
  const list = licences.map(({ name, terms }) => `${name}: ${terms}`).join("\n");
  const texts = [...holders.values()].map(({ text, names }) => `== ${names.join(", ")}\n\n${text}`);
  return [list, ...texts].join("\n\n");
}
