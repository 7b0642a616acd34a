// A line above an editor that tells the visitor what has just happened.

import { byId } from "./dom.ts";

export class Notice {
  private readonly line: HTMLElement;

  constructor(id: string) {
    this.line = byId(id, HTMLElement);
  }

  tell(...parts: (Node | string)[]): void {
    this.line.className = "notice";
    this.line.replaceChildren(...parts);
  }

  warn(text: string): void {
    this.tell(text);
    this.line.classList.add("warning");
  }

  clear(): void {
    this.tell();
  }
}
