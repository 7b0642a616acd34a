// Which program the editor shows. Whatever the visitor types goes on the shelf at once, and
// showing another program never touches it there.

import { type DialectData, dialectNamed } from "../data.ts";
import { byId, linkButton } from "../dom.ts";
import { Notice } from "../notice.ts";
import { Chooser, titleOf } from "./chooser.ts";
import { linkedProgram, linkTo } from "./links.ts";
import { type Screen, Shelf } from "./shelf.ts";

export class Programs {
  private readonly shelf = new Shelf();
  private readonly chooser = new Chooser((screen) => this.open(screen));
  private readonly notice = new Notice("program-notice");
  private readonly deleteButton = byId("delete", HTMLButtonElement);
  private readonly dialects: DialectData[];
  private readonly display: (text: string, dialect: DialectData) => void;
  private screen: Screen;

  /** `display` puts a program in the editor. */
  constructor(dialects: DialectData[], display: (text: string, dialect: DialectData) => void) {
    this.dialects = dialects;
    this.display = display;
    const isExample = (text: string) =>
      dialects.some(({ examples }) => examples.some((example) => example.text === text));
    const adopted = this.shelf.adoptOnlyProgram(isExample);
    this.screen = adopted ?? this.shelf.lastScreen() ?? exampleOf(dialects[0]);

    this.deleteButton.addEventListener("click", () => this.delete());
    byId("share", HTMLButtonElement).addEventListener("click", () => this.share());
    addEventListener("storage", () => this.showList());
    addEventListener("beforeunload", (event) => {
      if (this.shelf.hasUnsaved) event.preventDefault();
    });
  }

  /** Shows the program of the address, or else the one that was shown last. */
  start(): void {
    if (linkedProgram()) this.followLink();
    else this.open(this.screen);
  }

  /** A shared program is only ever shown. Running it is up to the visitor. */
  followLink(): void {
    const linked = linkedProgram();
    if (!linked) return;
    const isWhole = this.dialects.some(({ name }) => name === linked.dialect);
    const dialect = isWhole ? linked.dialect : this.screen.dialect;
    const own = this.shelf.all().find((it) => it.text === linked.text && it.dialect === dialect);
    const address = location.href;
    this.open(own ?? { dialect, text: linked.text });
    history.replaceState(null, "", address);
    if (!isWhole) {
      this.notice.warn(
        "The end of this link is cut off or damaged. It names no dialect of this page, and part " +
          "of the program may be missing. Ask for the whole link.",
      );
    } else if (!own) {
      this.notice.tell("This program came with the link. It has not run: read it, then press Run.");
    }
  }

  /** An example gives way to one of the new dialect. Any other text stays. */
  setDialect(dialect: DialectData): void {
    const { screen } = this;
    const moved = { ...screen, dialect: dialect.name };
    const isKept = screen.id !== undefined && this.shelf.get(screen.id)?.text === screen.text;
    if (isKept) this.shelf.keep(moved, screen);
    this.open(screen.example ? exampleOf(dialect, screen.example) : moved);
  }

  onEdit(text: string): void {
    const program = { dialect: this.screen.dialect, text };
    const isBlank = text.trim() === "";
    // Whoever clears a whole text is starting on another, and may want the first one back.
    if (isBlank && this.screen.text.trim().length === 1) this.shelf.remove(this.screen);
    const id = isBlank ? undefined : this.shelf.keep(program, this.screen);
    this.settle({ ...program, id });
    if (this.shelf.hasUnsaved) {
      this.notice.warn("This browser will not store your program. Use Share to keep a copy.");
    }
  }

  private open(screen: Screen): void {
    const dialect = dialectNamed(this.dialects, screen.dialect);
    const example = dialect.examples.find(({ text }) => text === screen.text);
    const title = screen.id === undefined ? example?.title : undefined;
    this.settle({ id: screen.id, text: screen.text, dialect: dialect.name, example: title });
    this.display(screen.text, dialect);
  }

  private settle(screen: Screen): void {
    this.screen = screen;
    this.shelf.noteScreen(screen);
    this.notice.clear();
    this.deleteButton.hidden = screen.id === undefined;
    this.showList();
    // A link to something else must not come back in place of the screen after a reload.
    if (linkedProgram()) history.replaceState(null, "", "#try");
  }

  private showList(): void {
    const dialect = dialectNamed(this.dialects, this.screen.dialect);
    this.chooser.show(this.screen, dialect, this.shelf.all());
  }

  private delete(): void {
    const deleted = this.screen;
    this.shelf.remove(deleted);
    this.open({ dialect: deleted.dialect, text: "" });
    const undo = linkButton("Undo", () => this.open({ ...deleted, id: this.shelf.keep(deleted) }));
    this.notice.tell(`“${titleOf(deleted.text)}” is deleted. `, undo);
    undo.focus();
  }

  private async share(): Promise<void> {
    const link = linkTo(this.screen);
    history.replaceState(null, "", link);
    this.notice.tell("A link to this program is in the address bar.");
    try {
      await navigator.clipboard.writeText(link);
      this.notice.tell("A link to this program is on the clipboard, and in the address bar.");
    } catch {
      // The browser keeps its clipboard to itself.
    }
  }
}

/** The example of that title, or else the first. */
function exampleOf({ name, examples }: DialectData, title?: string): Screen {
  const { text } = examples.find((example) => example.title === title) ?? examples[0];
  return { dialect: name, text };
}
