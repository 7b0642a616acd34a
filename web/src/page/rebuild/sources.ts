// The editor of the image's sources. Edits last as long as the page is open.

import type { Plan } from "../../worker/messages.ts";
import { type DialectData, glossaryOf } from "../data.ts";
import { byId } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { SYNTAXES } from "../editor/syntax.ts";

const FOLDER = "retro-src/";

export class Sources {
  private readonly chooser = byId("files", HTMLSelectElement);
  private readonly revertButton = byId("revert", HTMLButtonElement);
  private readonly originals: Record<string, string>;
  /** Dialects share files, so each has its own edits. */
  private readonly editsByDialect = new Map<DialectData, Map<string, string>>();
  private readonly editor: Editor;
  private dialect: DialectData;

  constructor(originals: Record<string, string>, dialect: DialectData, rebuild: () => void) {
    this.originals = originals;
    this.dialect = dialect;
    this.editor = new Editor({
      parent: byId("source", HTMLElement),
      label: "Source of the image",
      glossaryPanel: byId("source-glossary", HTMLElement),
      onChange: (text) => this.onEdit(text),
      onSubmit: rebuild,
    });
    this.chooser.addEventListener("change", () => this.open(this.chooser.value));
    this.revertButton.addEventListener("click", () => {
      if (this.edits.has(this.chooser.value)) this.editor.replace(originals[this.chooser.value]);
    });
    this.setDialect(dialect);
  }

  get isEdited(): boolean {
    return this.edits.size > 0;
  }

  get hasAnyEdits(): boolean {
    return [...this.editsByDialect.values()].some((edits) => edits.size > 0);
  }

  /** The plan of the dialect in view, with the visitor's edits. */
  editedPlan(): Plan {
    return planOf(this.dialect, (name) => this.textOf(name));
  }

  originalPlan(dialect: DialectData): Plan {
    return planOf(dialect, (name) => this.originals[name]);
  }

  setDialect(dialect: DialectData): void {
    this.dialect = dialect;
    const group = (label: string, names: string[]) => {
      const made = Object.assign(document.createElement("optgroup"), { label });
      made.append(...names.map((name) => new Option("", name)));
      return made;
    };
    this.chooser.replaceChildren(group("Kernel", dialect.kernel), group("Library", dialect.extend));
    // The chapter on numbers is an easy place for a first edit.
    this.open(dialect.extend.find((name) => name.includes("numbers")) ?? dialect.kernel[0]);
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  showLine(name: string, line: number): void {
    if (name !== this.chooser.value) this.open(name);
    this.editor.selectLine(line);
  }

  /** Shows a line that seems to define a word, looking in edited files first. */
  showWord(word: string): void {
    const forms = [`:${word}`, `: ${word}`, `variable ${word}`, `constant ${word}`, `'${word}`];
    const names = [...this.edits.keys(), ...this.names];
    for (const form of [...forms, `=${word}`, `\`${word}\``]) {
      for (const name of names) {
        const lines = this.textOf(name).split("\n");
        const index = lines.findIndex((line) => ` ${line} `.includes(` ${form} `));
        if (index < 0) continue;
        this.showLine(name, index + 1);
        return;
      }
    }
  }

  private get names(): string[] {
    return [...this.dialect.kernel, ...this.dialect.extend];
  }

  private get edits(): Map<string, string> {
    const edits = this.editsByDialect.get(this.dialect) ?? new Map();
    this.editsByDialect.set(this.dialect, edits);
    return edits;
  }

  private textOf(name: string): string {
    return this.edits.get(name) ?? this.originals[name];
  }

  private open(name: string): void {
    const { kernel, extension } = this.dialect;
    const syntax = kernel.includes(name) ? SYNTAXES.muri : SYNTAXES[extension];
    this.chooser.value = name;
    this.editor.open(this.textOf(name), { syntax, glossary: glossaryOf(this.dialect) });
    this.markEdits();
  }

  private onEdit(text: string): void {
    const name = this.chooser.value;
    if (text === this.originals[name]) this.edits.delete(name);
    else this.edits.set(name, text);
    this.markEdits();
  }

  private markEdits(): void {
    for (const option of this.chooser.options) {
      const mark = this.edits.has(option.value) ? " (edited)" : "";
      option.text = option.value.replace(FOLDER, "") + mark;
    }
    this.revertButton.ariaDisabled = String(!this.edits.has(this.chooser.value));
  }
}

function planOf(dialect: DialectData, textOf: (name: string) => string): Plan {
  const read = (name: string) => ({ name, text: textOf(name) });
  return { kernel: dialect.kernel.map(read), extend: dialect.extend.map(read) };
}
