// The line on which the visitor types to the listener, with its history. Pasted lines wait there
// until Enter, and are then entered one by one.

import type { ListenerUpdate } from "../../worker/messages.ts";
import { byId } from "../dom.ts";
import { Completer } from "./completer.ts";

const MOST_ROWS = 6;

export interface PromptActions {
  enter(line: string): void;
  endInput(): void;
  /** The names that can be completed. */
  names(): string[];
}

export class Prompt {
  private readonly form = byId("prompt", HTMLFormElement);
  private readonly input = byId("line", HTMLTextAreaElement);
  private readonly endButton = byId("end-input", HTMLButtonElement);
  private readonly completer: Completer;
  private readonly actions: PromptActions;
  private readonly history: string[] = [];
  /** Which entry of the history is shown. One past the last stands for the draft. */
  private position = 0;
  private draft = "";

  constructor(actions: PromptActions) {
    this.actions = actions;
    this.completer = new Completer(this.input, actions.names);
    this.endButton.addEventListener("click", () => {
      actions.endInput();
      this.focus();
    });
    this.input.addEventListener("keydown", (event) => {
      if (!event.isComposing && this.onKey(event)) event.preventDefault();
    });
    this.input.addEventListener("input", () => this.onChange());
  }

  show({ activity, isCompiling }: Pick<ListenerUpdate, "activity" | "isCompiling">): void {
    const isWaiting = activity === "waiting for input";
    const idle = isCompiling ? "Go on with the definition" : "Type some words, then Enter";
    this.input.placeholder = isWaiting ? "The program is waiting for input" : idle;
    this.form.dataset.mode = isWaiting ? "input" : "source";
    this.endButton.hidden = !isWaiting;
  }

  focus(): void {
    this.input.focus();
  }

  /** Tells whether the key has been dealt with. */
  private onKey({ key, ctrlKey, shiftKey }: KeyboardEvent): boolean {
    const { value, selectionStart } = this.input;
    const { completer } = this;
    // With nothing more to complete, Tab is the browser's, so that the keyboard can move on.
    if (key === "Tab") return !shiftKey && !completer.isOpen && completer.complete();
    if (key === " " && ctrlKey) completer.complete();
    else if (key === "Enter" && !shiftKey) this.submit();
    else if (key === "ArrowUp" && !value.slice(0, selectionStart).includes("\n")) this.recall(-1);
    else if (key === "ArrowDown" && !value.slice(selectionStart).includes("\n")) this.recall(1);
    else if (key === "d" && ctrlKey && !this.endButton.hidden) this.actions.endInput();
    else if (key === "Escape" && completer.isOpen) completer.close();
    else return false;
    return true;
  }

  private submit(): void {
    const text = this.input.value.replace(/\n$/, "");
    if (text.trim() !== "" && text !== this.history.at(-1)) this.history.push(text);
    this.position = this.history.length;
    this.input.value = "";
    this.onChange();
    for (const line of text.split("\n")) this.actions.enter(line);
  }

  private recall(step: number): void {
    if (this.position === this.history.length) this.draft = this.input.value;
    this.position = Math.min(Math.max(this.position + step, 0), this.history.length);
    this.input.value = this.history[this.position] ?? this.draft;
    this.onChange();
  }

  private onChange(): void {
    this.input.rows = Math.min(this.input.value.split("\n").length, MOST_ROWS);
    this.completer.close();
  }
}
