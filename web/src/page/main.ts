// The page: two views, and the choice of dialect that they share.

import type { DialectData, SiteData } from "./data.ts";
import { byId, element } from "./dom.ts";
import { RebuildView } from "./rebuild/view.ts";
import { savedDraft, sharedProgram } from "./try/keeping.ts";
import { TryView } from "./try/view.ts";

declare const siteData: SiteData;

const { dialects } = siteData;
const named = (name?: string) => dialects.find((it) => it.name === name) ?? dialects[0];
const program = sharedProgram() ?? savedDraft();
let dialect = named(program?.dialect);

const tryView = new TryView(siteData, dialect, program?.text);
const rebuildView = new RebuildView(siteData, dialect, (image, hash) => {
  tryView.useImage(image, hash);
  location.hash = "try";
  showView();
  byId("line", HTMLInputElement).focus();
});
const choices = new Map(dialects.map((it) => [it, addChoice(it)]));

function addChoice(choice: DialectData): HTMLInputElement {
  const radio = element("input", "");
  Object.assign(radio, { type: "radio", name: "dialect", checked: choice === dialect });
  radio.addEventListener("change", () => choose(choice));
  const label = element("label", "", radio, element("span", "", choice.name));
  label.title = choice.title;
  byId("dialects", HTMLElement).append(label);
  return radio;
}

function choose(choice: DialectData): void {
  if (choice === dialect) return;
  dialect = choice;
  for (const [each, radio] of choices) radio.checked = each === choice;
  tryView.setDialect(choice);
  rebuildView.setDialect(choice);
}

function viewName(): "try" | "rebuild" {
  return location.hash === "#rebuild" ? "rebuild" : "try";
}

function showView(): void {
  for (const name of ["try", "rebuild"]) {
    byId(`${name}-view`, HTMLElement).hidden = name !== viewName();
    byId(`${name}-link`, HTMLElement).ariaCurrent = name === viewName() ? "page" : null;
  }
}

/** A shared program is only ever shown. Running it is up to the visitor. */
function followAddress(): void {
  showView();
  const shared = sharedProgram();
  if (!shared) return;
  choose(named(shared.dialect));
  tryView.openShared(shared.text);
}

addEventListener("hashchange", followAddress);
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  (viewName() === "try" ? tryView : rebuildView).stop();
});
byId("version", HTMLElement).textContent = siteData.version;
followAddress();
