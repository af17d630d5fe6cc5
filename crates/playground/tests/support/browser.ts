// Drives the built page, from disk, as a reader would. BROWSER=firefox chooses Firefox.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";

import { type Browser, launch } from "puppeteer-core";

import { page } from "../../scripts/paths.ts";
import { encode } from "../../web/state/link.ts";
import { BLANK, type Workspace } from "../../web/state/workspace.ts";

export const isFirefox = process.env.BROWSER === "firefox";
export const HOME = pathToFileURL(page).href;

const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-component-update"];

function onPath(...names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`these tests need ${names.join(" or ")} on the path`);
  return found;
}

export function start(): Promise<Browser> {
  // Generous, for a busy machine. No test depends on how long anything takes.
  const patience = { timeout: 180_000, protocolTimeout: 300_000 };
  if (isFirefox) return launch({ ...patience, browser: "firefox", executablePath: onPath("firefox-esr", "firefox") });
  const args = [...CHROMIUM_FLAGS, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
  return launch({ ...patience, executablePath: onPath("chromium", "chromium-browser", "google-chrome"), args });
}

export async function linkTo(workspace: Partial<Workspace>): Promise<string> {
  return HOME + (await encode({ ...BLANK, ...workspace }));
}
