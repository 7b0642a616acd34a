// Try: an editor with examples, beside a listener.

import { type DialectData, glossaryOf, goldenImage, type SiteData } from "../data.ts";
import { byId } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import type { Language } from "../editor/language.ts";
import { SYNTAXES } from "../editor/syntax.ts";
import { hintFor } from "./hints.ts";
import { linkTo, type Program, saveDraft, sharedProgram } from "./keeping.ts";
import { ListenerPane } from "./listener.ts";

export class TryView {
  private readonly examples = byId("examples", HTMLSelectElement);
  private readonly ownImageNotice = byId("own-image", HTMLElement);
  private readonly editor: Editor;
  private readonly listener: ListenerPane;
  private dialect: DialectData;

  constructor(data: SiteData, dialect: DialectData, text = dialect.examples[0]?.text ?? "") {
    this.dialect = dialect;
    this.editor = new Editor({
      parent: byId("program", HTMLElement),
      label: "Program",
      glossaryPanel: byId("program-glossary", HTMLElement),
      onChange: () => this.onEdit(),
      onSubmit: () => this.run(),
    });
    this.listener = new ListenerPane({
      hintFor: (word) => hintFor(word, this.dialect, data.dialects),
      revealerOf: ({ place: { file, line } }) =>
        file === this.fileName && line ? () => this.editor.selectLine(line) : undefined,
    });
    this.editor.open(text, this.language);
    this.showDialect();

    this.examples.addEventListener("change", () => this.openExample(this.examples.selectedIndex));
    byId("run", HTMLButtonElement).addEventListener("click", () => this.run());
    byId("share", HTMLButtonElement).addEventListener("click", () => this.share());
    byId("use-golden", HTMLButtonElement).addEventListener("click", () => this.useGoldenImage());
  }

  /** An example gives way to one of the new dialect. The visitor's own text stays. */
  setDialect(dialect: DialectData): void {
    const wasExample = this.exampleIndex >= 0;
    const title = this.dialect.examples[this.exampleIndex]?.title;
    this.dialect = dialect;
    this.editor.setLanguage(this.language);
    this.showDialect();
    const namesake = dialect.examples.findIndex((example) => example.title === title);
    if (wasExample) this.openExample(Math.max(namesake, 0));
    saveDraft(this.program);
  }

  openShared(text: string): void {
    if (text !== this.editor.text) this.editor.replace(text);
    this.listener.note("This program came with the link. It has not run: read it, then press Run.");
  }

  useImage(image: Uint8Array, hash: string): void {
    this.listener.load(image, `This is your own image of ${this.dialect.name}.`);
    byId("own-hash", HTMLElement).textContent = hash;
    this.ownImageNotice.hidden = false;
  }

  stop(): void {
    this.listener.stop();
  }

  private get fileName(): string {
    return `program.${this.dialect.extension}`;
  }

  private get program(): Program {
    return { dialect: this.dialect.name, text: this.editor.text };
  }

  private get language(): Language {
    return { syntax: SYNTAXES[this.dialect.extension], glossary: glossaryOf(this.dialect) };
  }

  private get exampleIndex(): number {
    const { text } = this.editor;
    return this.dialect.examples.findIndex((example) => example.text === text);
  }

  private showDialect(): void {
    const own = new Option("Your own program");
    own.hidden = true;
    const examples = this.dialect.examples.map(({ title }) => new Option(title));
    this.examples.replaceChildren(...examples, own);
    this.showExampleName();
    this.useGoldenImage();
  }

  private showExampleName(): void {
    const index = this.exampleIndex;
    this.examples.selectedIndex = index < 0 ? this.dialect.examples.length : index;
  }

  private openExample(index: number): void {
    const example = this.dialect.examples[index];
    if (example) this.editor.replace(example.text);
  }

  private useGoldenImage(): void {
    this.listener.load(goldenImage(this.dialect), `This is ${this.dialect.title}.`);
    this.ownImageNotice.hidden = true;
  }

  private onEdit(): void {
    this.showExampleName();
    saveDraft(this.program);
    // A link to an earlier text must not come back in place of this one when the page is reloaded.
    const shared = sharedProgram();
    if (shared && shared.text !== this.editor.text) history.replaceState(null, "", "#try");
  }

  private run(): void {
    this.listener.run(this.fileName, this.editor.text);
  }

  private async share(): Promise<void> {
    const link = linkTo(this.program);
    history.replaceState(null, "", link);
    try {
      await navigator.clipboard.writeText(link);
      this.listener.note("A link to this program is on the clipboard, and in the address bar.");
    } catch {
      this.listener.note("A link to this program is in the address bar.");
    }
  }
}
