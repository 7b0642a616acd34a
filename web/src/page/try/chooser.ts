// The list from which the visitor picks an example, or a program of their own.

import { isFence } from "../../session/fences.ts";
import type { DialectData } from "../data.ts";
import { byId, element } from "../dom.ts";
import type { KeptProgram, Screen } from "./shelf.ts";

const LONGEST_TITLE = 36;

export class Chooser {
  private readonly select = byId("examples", HTMLSelectElement);
  private readonly screens = new Map<HTMLOptionElement, Screen>();

  constructor(onPick: (screen: Screen) => void) {
    this.select.addEventListener("change", () => {
      const screen = this.screens.get(this.select.selectedOptions[0]);
      if (screen) onPick(screen);
    });
  }

  show(shown: Screen, dialect: DialectData, kept: KeptProgram[]): void {
    this.screens.clear();
    const option = (label: string, screen: Screen, isShown: boolean) => {
      const made = new Option(label, label, false, isShown);
      this.screens.set(made, screen);
      return made;
    };
    const labels = labelsOf(kept);
    const own = kept.map((it, i) =>
      option(labels[i], it, it.id === shown.id && it.text === shown.text),
    );
    const examples = dialect.examples.map(({ title, text }) =>
      option(title, { dialect: dialect.name, text, example: title }, title === shown.example),
    );
    const isBlank = shown.text.trim() === "";
    const blank = option("New program", { dialect: dialect.name, text: "" }, isBlank);
    const isListed = [...this.screens.keys()].some(({ selected }) => selected);
    const stray = isListed
      ? []
      : [option(`${titleOf(shown.text)} (not in your list)`, shown, true)];
    this.select.replaceChildren(
      ...stray,
      group("Your programs", [blank, ...own]),
      group("Examples", examples),
    );
  }
}

function group(label: string, options: HTMLOptionElement[]): HTMLElement {
  return Object.assign(element("optgroup", "", ...options), { label });
}

/** Programs that start alike are told apart by when they were last changed. */
function labelsOf(kept: KeptProgram[]): string[] {
  const labels = kept.map(({ text, dialect }) => `${titleOf(text)} · yours, ${dialect}`);
  const when = (time: number) =>
    new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
  return labels.map((label, i) =>
    labels.indexOf(label) === labels.lastIndexOf(label) ? label : `${label}, ${when(kept[i].time)}`,
  );
}

/** A program goes by its first line, less the mark of a heading or a comment. */
export function titleOf(text: string): string {
  const isTitle = (line: string) => line.trim() !== "" && !isFence(line) && !line.startsWith("#!");
  const line = text.slice(0, 2000).split("\n").find(isTitle) ?? "Untitled";
  const letters = [...line.trim().replace(/^(#+|\|) +/, "")];
  return letters.slice(0, LONGEST_TITLE).join("") + (letters.length > LONGEST_TITLE ? "…" : "");
}
