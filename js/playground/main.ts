import { startConverting } from "./convert.js";
import { byId, element, part } from "./dom.js";
import { ask } from "./engine.js";
import { startUpdating } from "./update.js";

function showChosenView(): void {
  for (const view of ["convert", "update"]) {
    part(`${view}-view`).hidden = !byId(`show-${view}`, HTMLInputElement).checked;
  }
}

for (const view of ["convert", "update"]) part(`show-${view}`).addEventListener("change", showChosenView);
showChosenView();

const names = await ask("names", null);
if (names?.result) {
  startConverting(names.result);
  startUpdating();
} else {
  part("convert-problems").append(element("div", "error", names?.error?.message ?? ""));
}
