// Try: an editor with examples, beside a listener.

import { type DialectData, glossaryOf, goldenImage } from "../data.ts";
import { byId } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { SYNTAXES } from "../editor/syntax.ts";
import { hintFor } from "../hints.ts";
import { ListenerPane } from "./listener.ts";
import { Programs } from "./programs.ts";

/** An image that the visitor has built. */
export interface OwnImage {
  bytes: Uint8Array;
  hash: string;
  /** Whether the sources are still those that it was built from. */
  isCurrent(): boolean;
}

export class TryView {
  readonly programs: Programs;
  private readonly editor: Editor;
  private readonly listener: ListenerPane;
  private readonly ownImages = new Map<DialectData, OwnImage>();
  private readonly onDialect: (dialect: DialectData) => void;
  private dialect: DialectData;
  private hasLoaded = false;

  /** `onDialect` is told the dialect of each program that is shown. */
  constructor(dialects: DialectData[], onDialect: (dialect: DialectData) => void) {
    this.dialect = dialects[0];
    this.onDialect = onDialect;
    this.programs = new Programs(dialects, (text, dialect) => this.display(text, dialect));
    this.editor = new Editor({
      parent: byId("program", HTMLElement),
      label: "Program",
      glossaryPanel: byId("program-glossary", HTMLElement),
      otherNames: () => this.listener.names,
      onChange: (text) => this.programs.onEdit(text),
      onSubmit: () => this.run(),
    });
    this.listener = new ListenerPane({
      hintFor: (word) => hintFor(word, this.listener.names, this.dialect, dialects),
      revealerOf: ({ place: { file, line } }) =>
        file === this.fileName && line ? () => this.editor.selectLine(line) : undefined,
    });
    byId("run", HTMLButtonElement).addEventListener("click", () => this.run());
    byId("use-golden", HTMLButtonElement).addEventListener("click", () => this.useImage());
  }

  /** Starts the listener afresh on an image of the visitor's, or else on the golden one. */
  useImage(image?: OwnImage): void {
    const { dialect } = this;
    if (image) this.ownImages.set(dialect, image);
    else this.ownImages.delete(dialect);
    const title = image ? `your own image of ${dialect.name}` : dialect.title;
    this.listener.load(image?.bytes ?? goldenImage(dialect), dialect, `This is ${title}.`);
    this.hasLoaded = true;
    this.showImage();
  }

  showImage(): void {
    const image = this.ownImages.get(this.dialect);
    byId("own-image", HTMLElement).hidden = !image;
    byId("own-hash", HTMLElement).textContent = image?.hash ?? "";
    byId("own-stale", HTMLElement).hidden = image?.isCurrent() ?? true;
  }

  stop(): void {
    this.listener.stop();
  }

  private get fileName(): string {
    return `program.${this.dialect.extension}`;
  }

  private display(text: string, dialect: DialectData): void {
    const language = { syntax: SYNTAXES[dialect.extension], glossary: glossaryOf(dialect) };
    if (this.hasLoaded && text === this.editor.text) this.editor.setLanguage(language);
    else this.editor.open(text, language);
    if (this.hasLoaded && dialect === this.dialect) return;
    this.dialect = dialect;
    this.onDialect(dialect);
    this.useImage(this.ownImages.get(dialect));
  }

  private run(): void {
    this.listener.run(this.fileName, this.editor.text);
  }
}
