// The page: two views, and the choice of dialect that they share.

import type { DialectData, SiteData } from "./data.ts";
import { byId, element } from "./dom.ts";
import { RebuildView } from "./rebuild/view.ts";
import { TryView } from "./try/view.ts";

declare const siteData: SiteData;

const choices = new Map(siteData.dialects.map((it) => [it, addChoice(it)]));
const tryView = new TryView(siteData.dialects, (dialect) => {
  for (const [each, radio] of choices) radio.checked = each === dialect;
  rebuildView.setDialect(dialect);
  showView();
});
const rebuildView = new RebuildView(siteData, (image) => {
  tryView.useImage(image);
  location.hash = "try";
  showView();
  byId("line", HTMLTextAreaElement).focus();
});

function addChoice(choice: DialectData): HTMLInputElement {
  const radio = Object.assign(element("input", ""), { type: "radio", name: "dialect" });
  radio.addEventListener("change", () => tryView.programs.setDialect(choice));
  const label = element("label", "", radio, element("span", "", choice.name));
  label.title = choice.title;
  byId("dialects", HTMLElement).append(label);
  return radio;
}

function viewName(): "try" | "rebuild" {
  return location.hash === "#rebuild" ? "rebuild" : "try";
}

function showView(): void {
  for (const name of ["try", "rebuild"]) {
    byId(`${name}-view`, HTMLElement).hidden = name !== viewName();
    byId(`${name}-link`, HTMLElement).ariaCurrent = name === viewName() ? "page" : null;
  }
  if (viewName() === "try") tryView.showImage();
  else rebuildView.surveyGolden();
}

addEventListener("hashchange", () => {
  showView();
  tryView.programs.followLink();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  (viewName() === "try" ? tryView : rebuildView).stop();
});
byId("version", HTMLElement).textContent = siteData.version;
tryView.programs.start();
