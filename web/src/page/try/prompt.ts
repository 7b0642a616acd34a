// The line on which the visitor types to the listener, with its history.

import type { ListenerUpdate } from "../../worker/messages.ts";
import { byId } from "../dom.ts";

export interface PromptActions {
  enter(line: string): void;
  endInput(): void;
}

export class Prompt {
  private readonly form = byId("prompt", HTMLFormElement);
  private readonly input = byId("line", HTMLInputElement);
  private readonly endButton = byId("end-input", HTMLButtonElement);
  private readonly history: string[] = [];
  /** Which line of the history is shown. One past the last stands for the draft. */
  private position = 0;
  private draft = "";

  constructor(actions: PromptActions) {
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      const line = this.input.value;
      if (line.trim() !== "" && line !== this.history.at(-1)) this.history.push(line);
      this.position = this.history.length;
      this.input.value = "";
      actions.enter(line);
    });
    this.endButton.addEventListener("click", () => {
      actions.endInput();
      this.focus();
    });
    this.input.addEventListener("keydown", (event) => {
      if (event.key === "ArrowUp") this.recall(-1);
      else if (event.key === "ArrowDown") this.recall(1);
      else if (event.key === "d" && event.ctrlKey && !this.endButton.hidden) actions.endInput();
      else return;
      event.preventDefault();
    });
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

  private recall(step: number): void {
    if (this.position === this.history.length) this.draft = this.input.value;
    this.position = Math.min(Math.max(this.position + step, 0), this.history.length);
    this.input.value = this.history[this.position] ?? this.draft;
  }
}
