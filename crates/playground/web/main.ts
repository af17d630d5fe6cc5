// Starts the page.

import { App } from "./app.ts";
import { showGallery } from "./dialogs/gallery.ts";
import { showHelp } from "./dialogs/help.ts";
import { showPrograms } from "./dialogs/programs.ts";
import { showSettings } from "./dialogs/settings.ts";
import { showShare } from "./dialogs/share.ts";
import { showStrategies } from "./dialogs/strategies.ts";
import { byId } from "./dom.ts";
import { Engine } from "./engine/engine.ts";
import { showNotice } from "./notice.ts";
import { sentences } from "./words.ts";

const app = new App(new Engine(byId("wasm").textContent));

const BUTTONS: Record<string, (app: App) => void | Promise<void>> = {
  examples: showGallery,
  files: showPrograms,
  settings: showSettings,
  share: showShare,
  help: showHelp,
  choose: showStrategies,
  run: () => app.run(),
  stop: () => app.stop(),
  async enlarge() {
    const stepper = document.getElementById("stepper");
    await stepper?.requestFullscreen();
    stepper?.focus();
  },
  widen() {
    app.widen(!document.body.classList.contains("wide"));
    app.change({});
  },
};

for (const [id, press] of Object.entries(BUTTONS)) {
  byId(id).addEventListener("click", () => {
    Promise.resolve(press(app)).catch((error: unknown) => showNotice(sentences(error)));
  });
}
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && !byId("busy").hidden && !document.querySelector("dialog[open]")) app.stop();
});
addEventListener("popstate", () => void app.restore());
void app.restore();
