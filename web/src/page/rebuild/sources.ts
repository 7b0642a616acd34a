// The editor of the image's sources. Edits last as long as the page is open.

import type { Place } from "../../devices/world.ts";
import type { Plan } from "../../worker/messages.ts";
import { type DialectData, glossaryOf } from "../data.ts";
import { byId, element, linkButton } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { definedIn, type Language } from "../editor/language.ts";
import { SYNTAXES } from "../editor/syntax.ts";
import { Notice } from "../notice.ts";
import { followLine } from "./edits.ts";

export interface SourceActions {
  /** The names in the image. */
  names(): string[];
  onEdit(): void;
  onSubmit(): void;
}

/** What the visitor has done to the sources of one dialect. Dialects share files, but not this. */
interface Desk {
  openFile: string;
  edits: Map<string, string>;
  /** The texts that Revert has put aside, the latest last. */
  reverted: { name: string; text: string }[];
}

export function shortName(path: string): string {
  return path.replace(/^retro-src\//, "");
}

export class Sources {
  private readonly chooser = byId("files", HTMLSelectElement);
  private readonly revertButton = byId("revert", HTMLButtonElement);
  private readonly notice = new Notice("source-notice");
  private readonly originals: Record<string, string>;
  private readonly desks = new Map<DialectData, Desk>();
  private readonly editor: Editor;
  private readonly actions: SourceActions;
  private dialect: DialectData;

  constructor(originals: Record<string, string>, dialect: DialectData, actions: SourceActions) {
    this.originals = originals;
    this.dialect = dialect;
    this.actions = actions;
    this.editor = new Editor({
      parent: byId("source", HTMLElement),
      label: "Source of the image",
      glossaryPanel: byId("source-glossary", HTMLElement),
      otherNames: () => this.allNames(),
      onChange: (text) => this.onEdit(text),
      onSubmit: actions.onSubmit,
    });
    this.chooser.addEventListener("change", () => this.open(this.chooser.value));
    this.revertButton.addEventListener("click", () => this.replace(originals[this.desk.openFile]));
  }

  get hasAnyEdits(): boolean {
    return [...this.desks.values()].some(({ edits }) => edits.size > 0);
  }

  editedPlan(dialect: DialectData): Plan {
    return planOf(dialect, (name) => this.textOf(name, dialect));
  }

  originalPlan(dialect: DialectData): Plan {
    return planOf(dialect, (name) => this.originals[name]);
  }

  /** The names in the image, and those that the edited files define. */
  allNames(): string[] {
    const edited = [...this.desk.edits].flatMap(([name, text]) =>
      definedIn(text, this.languageOf(name)),
    );
    return [...edited, ...this.actions.names()];
  }

  setDialect(dialect: DialectData): void {
    this.dialect = dialect;
    const group = (label: string, names: string[]) =>
      Object.assign(element("optgroup", "", ...names.map((it) => new Option("", it))), { label });
    this.chooser.replaceChildren(group("Kernel", dialect.kernel), group("Library", dialect.extend));
    this.open(this.desk.openFile);
  }

  /** Shows a place in the sources of a plan, which may have been edited since. */
  reveal({ file, line = 1 }: Place, { kernel, extend }: Plan): void {
    const then = [...kernel, ...extend].find(({ name }) => name === file);
    if (!then) return;
    if (file !== this.desk.openFile) this.open(file);
    this.editor.selectLine(followLine(line, then.text, this.textOf(file)));
  }

  private get desk(): Desk {
    const { dialect } = this;
    // The chapter on numbers is an easy place for a first edit.
    const openFile = dialect.extend.find((name) => name.includes("numbers")) ?? dialect.kernel[0];
    const desk = this.desks.get(dialect) ?? { openFile, edits: new Map(), reverted: [] };
    this.desks.set(dialect, desk);
    return desk;
  }

  private textOf(name: string, dialect = this.dialect): string {
    return this.desks.get(dialect)?.edits.get(name) ?? this.originals[name];
  }

  private languageOf(name: string): Language {
    const { kernel, extension } = this.dialect;
    const syntax = kernel.includes(name) ? SYNTAXES.muri : SYNTAXES[extension];
    return { syntax, glossary: glossaryOf(this.dialect) };
  }

  private open(name: string): void {
    this.desk.openFile = name;
    this.chooser.value = name;
    this.editor.open(this.textOf(name), this.languageOf(name));
    this.markEdits();
  }

  /** Whatever edit the file had is put aside, so that the visitor can have it back. */
  private replace(text: string, putAside: "push" | "unshift" = "push"): void {
    const { openFile: name, edits, reverted } = this.desk;
    const edit = edits.get(name);
    if (edit !== undefined) reverted[putAside]({ name, text: edit });
    if (text !== this.editor.text) this.editor.replace(text);
  }

  private onEdit(text: string): void {
    const { desk } = this;
    const name = desk.openFile;
    if (text === this.originals[name]) desk.edits.delete(name);
    else desk.edits.set(name, text);
    desk.reverted = desk.reverted.filter((it) => it.name !== name || it.text !== text);
    this.markEdits();
    this.actions.onEdit();
  }

  private markEdits(): void {
    const { openFile, edits, reverted } = this.desk;
    for (const option of this.chooser.options) {
      const isReverted = reverted.some(({ name }) => name === option.value);
      const mark = edits.has(option.value) ? " (edited)" : isReverted ? " (reverted)" : "";
      option.text = shortName(option.value) + mark;
    }
    this.revertButton.ariaDisabled = String(!edits.has(openFile));
    const latest = reverted.findLast(({ name }) => name === openFile);
    if (!latest) {
      this.notice.clear();
      return;
    }
    // What gives way goes to the back of the queue, so that every text comes round in turn.
    const restore = linkButton("Bring them back", () => this.replace(latest.text, "unshift"));
    this.notice.tell("Earlier edits of this file are put aside. ", restore);
  }
}

function planOf(dialect: DialectData, textOf: (name: string) => string): Plan {
  const read = (name: string) => ({ name, text: textOf(name) });
  const [kernel, extend] = [dialect.kernel.map(read), dialect.extend.map(read)];
  return { dialect, kernel, extend };
}
