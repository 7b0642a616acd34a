// Completes the name before the cursor in the listener's line.

import { byId, counted, element, linkButton } from "../dom.ts";

const MOST_SHOWN = 24;

export class Completer {
  private readonly list = byId("completions", HTMLElement);
  private readonly input: HTMLTextAreaElement;
  private readonly names: () => string[];

  constructor(input: HTMLTextAreaElement, names: () => string[]) {
    this.input = input;
    this.names = names;
  }

  get isOpen(): boolean {
    return this.list.hasChildNodes();
  }

  /** Adds what all fitting names have in common, and lists them. Tells whether any fits. */
  complete(): boolean {
    const [token] = /\S*$/.exec(this.input.value.slice(0, this.input.selectionStart)) ?? [""];
    const names = [...new Set(this.names())];
    const fitting = (start: string) => names.filter((name) => name.startsWith(start)).sort();
    const start = fitting(token).length > 0 ? token : token.replace(/^[&@!|]/, "");
    const found = start === "" ? [] : fitting(start);
    if (found.length === 0) return false;
    const common = commonStart(found[0], found[found.length - 1]);
    this.insert(common.slice(start.length) + (found.length === 1 ? " " : ""));
    if (found.length > 1) this.show(found, common);
    return true;
  }

  close(): void {
    this.list.replaceChildren();
  }

  private show(names: string[], typed: string): void {
    const choices = names
      .slice(0, MOST_SHOWN)
      .map((name) => linkButton(name, () => this.insert(`${name.slice(typed.length)} `)));
    // The keyboard chooses by typing on, and Tab leads past them.
    for (const choice of choices) choice.tabIndex = -1;
    const rest = names.length - choices.length;
    const more = rest > 0 ? [element("span", "aside", `and ${counted(rest, "other")}`)] : [];
    this.list.replaceChildren(...choices, ...more);
  }

  private insert(text: string): void {
    const { input } = this;
    input.setRangeText(text, input.selectionStart, input.selectionEnd, "end");
    input.focus();
    this.close();
  }
}

function commonStart(first: string, last: string): string {
  const [a, b] = [[...first], [...last]];
  const length = a.findIndex((letter, i) => letter !== b[i]);
  return length < 0 ? first : a.slice(0, length).join("");
}
