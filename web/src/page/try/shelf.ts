// The visitor's programs, kept in the browser. Each has a key of its own, so that no tab can write
// over what another has kept.

import { fromFragment, type Program } from "./links.ts";

const PROGRAMS = "retro-selfhost:programs:";
const SCREEN = "retro-selfhost:screen";
/** Where release 0.2.0 kept its one program, in the form of a link. */
const ONLY_PROGRAM = "retro-selfhost:program";

export interface KeptProgram extends Program {
  id: string;
  /** When it was last changed, in milliseconds since 1970. */
  time: number;
}

/** What the editor shows. An example or a link has no id until the visitor types in it. */
export interface Screen extends Program {
  id?: string;
  example?: string;
}

/** A browser may allow no storage, or have none left. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function read<Kind extends Program>(json: () => string | null): Kind | undefined {
  const value = attempt(() => JSON.parse(json() ?? ""));
  return typeof value?.text === "string" && typeof value.dialect === "string" ? value : undefined;
}

export class Shelf {
  /** The programs that the browser would not take, which last as long as the page. */
  private readonly unsaved = new Map<string, KeptProgram>();

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  /** The one that was changed last comes first. */
  all(): KeptProgram[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const stored = keys.filter((key) => key.startsWith(PROGRAMS));
    const ids = new Set([
      ...stored.map((key) => key.slice(PROGRAMS.length)),
      ...this.unsaved.keys(),
    ]);
    return [...ids].flatMap((id) => this.get(id) ?? []).sort((a, b) => b.time - a.time);
  }

  get(id: string): KeptProgram | undefined {
    return this.unsaved.get(id) ?? read(() => localStorage.getItem(PROGRAMS + id));
  }

  /**
   * Keeps a program in place of its earlier state, and gives its id. If another tab has changed
   * that text in the meantime, both are kept.
   */
  keep({ dialect, text }: Program, earlier?: Screen): string {
    const kept = earlier?.id === undefined ? undefined : this.get(earlier.id);
    const id = kept && kept.text === earlier?.text ? kept.id : newId();
    const program = { id, dialect, text, time: Date.now() };
    try {
      localStorage.setItem(PROGRAMS + id, JSON.stringify(program));
      this.unsaved.delete(id);
    } catch {
      this.unsaved.set(id, program);
    }
    return id;
  }

  /** Leaves a program alone that another tab has changed. */
  remove({ id, text }: Screen): void {
    if (id === undefined || this.get(id)?.text !== text) return;
    this.unsaved.delete(id);
    attempt(() => localStorage.removeItem(PROGRAMS + id));
  }

  noteScreen(screen: Screen): void {
    for (const storage of [() => sessionStorage, () => localStorage]) {
      // A text that does not fit must not leave an older one in its place.
      attempt(() => storage().removeItem(SCREEN));
      attempt(() => storage().setItem(SCREEN, JSON.stringify(screen)));
    }
  }

  /** What this tab showed before it was reloaded, or else what any tab showed last. */
  lastScreen(): Screen | undefined {
    const ofThisTab = read<Screen>(() => sessionStorage.getItem(SCREEN));
    const ofAnyTab = read<Screen>(() => localStorage.getItem(SCREEN));
    const kept = ofAnyTab?.id === undefined ? undefined : this.get(ofAnyTab.id);
    return ofThisTab ?? kept ?? ofAnyTab;
  }

  /** Moves the program of release 0.2.0 to the shelf, and gives it. */
  adoptOnlyProgram(isExample: (text: string) => boolean): Screen | undefined {
    const program = attempt(() => fromFragment(localStorage.getItem(ONLY_PROGRAM) ?? ""));
    if (!program) return undefined;
    const isOwn = program.text.trim() !== "" && !isExample(program.text);
    const twin = this.all().find(({ text }) => text === program.text);
    const id = isOwn ? this.keep(program, twin) : undefined;
    if (!this.hasUnsaved) localStorage.removeItem(ONLY_PROGRAM);
    return { ...program, id };
  }
}

function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}
