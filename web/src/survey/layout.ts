// Divides an image into words, by what a rehearsal of its build has seen.

import type { Place } from "../devices/world.ts";
import { DICTIONARY, HEAP } from "../machine/image.ts";
import type { Dialect } from "../session/dialects.ts";
import { type Header, headersOf } from "../session/headers.ts";
import type { Passage, Routine } from "./passages.ts";
import type { Rehearsal } from "./rehearsal.ts";

export interface Range {
  start: number;
  end: number;
}

/** A word, or a routine of the kernel that has only a label. */
export interface Word {
  name: string;
  place: Required<Place>;
  /** The lines that made it. */
  text: string;
  header?: Header;
  /** Its other cells. Cells that no word has made count with the word before them. */
  body: Range[];
}

export interface Layout {
  cells: Int32Array;
  /** The cells as their words laid them down, before the build used them to keep its own state. */
  asLaid: Int32Array;
  /** The kernel's first, and then in the order in which they were made. */
  words: Word[];
  /** The text of each passage that defines nothing. */
  statements: string[];
  /** Whether cells may also hold the addresses of bytes. */
  hasByteAddresses: boolean;
}

type Headed = Word & { header: Header };

export function layoutOf(
  cells: Int32Array,
  routines: Routine[],
  rehearsal: Rehearsal,
  dialect: Dialect,
): Layout {
  const headers = headersOf(cells, dialect);
  const ofKernel: Header[] = [];
  const madeBy = new Map(rehearsal.passages.map((passage) => [passage, [] as Headed[]]));
  for (const { header: address, place, passage } of rehearsal.madeHeaders) {
    const header = headers.read(address);
    if (!place || !passage) ofKernel.push(header);
    else madeBy.get(passage)?.push({ name: header.name, place, text: "", header, body: [] });
  }
  const kernel = kernelWords(routines, ofKernel);
  const library = [...madeBy.values()].flat();
  shareHeap(madeBy);
  // A kernel that cannot assemble its own headers makes them when it gets its first line.
  const [madeFirst = []] = madeBy.values();
  const words = [...adoptRoutines(kernel, madeFirst), ...library];

  const asLaid = Int32Array.from(cells, (_, address) => rehearsal.asLaid[address] ?? 0);
  asLaid[DICTIONARY] = asLaid[HEAP] = 0;
  const statements = [...madeBy].filter(([, made]) => made.length === 0).map(([it]) => it.text);
  return { cells, asLaid, words, statements, hasByteAddresses: dialect.headers.isPacked };
}

/** A routine that a header names is that word. One that only holds a header is left to it. */
function kernelWords(routines: Routine[], headers: Header[]): Word[] {
  const words: Word[] = [];
  for (const { label, place, text, start, end } of routines) {
    const own = headers.filter((header) => start <= header.start && header.start < end);
    const body = [{ start, end: own[0]?.start ?? end }];
    if (body[0].end > start) words.push({ name: label, place, text, body });
    for (const header of own) words.push({ name: header.name, place, text, header, body: [] });
  }
  return adoptRoutines(
    words,
    words.filter((word): word is Headed => word.header !== undefined),
  );
}

/** Gives each word that has no cells yet the routine at its xt. Gives all but those routines. */
function adoptRoutines(words: Word[], heirs: Headed[]): Word[] {
  const routines = words.filter(({ header, name }) => !header && name !== "");
  const unclaimed = new Map(routines.map((routine) => [routine.body[0].start, routine]));
  const adopted = new Set<Word>();
  for (const heir of heirs) {
    const routine = heir.body.length === 0 ? unclaimed.get(heir.header.code) : undefined;
    if (!routine) continue;
    Object.assign(heir, { place: routine.place, text: heir.text + routine.text });
    heir.body = routine.body;
    unclaimed.delete(heir.header.code);
    adopted.add(routine);
  }
  return words.filter((word) => !adopted.has(word));
}

/** Gives the cells and the text of each passage to the words that it made. */
function shareHeap(madeBy: Map<Passage, Headed[]>): void {
  let owner: Headed | undefined;
  for (const [{ start, end, text }, made] of madeBy) {
    const isInside = (address: number) => start <= address && address <= end;
    let point = start;
    const giveUpTo = (address: number) => {
      if (owner && address > point) give(owner, { start: point, end: address });
      point = Math.max(point, address);
    };
    let isFirst = true;
    for (const word of made) {
      word.text = text;
      const beginning = [word.header.start, word.header.code].find(isInside);
      if (beginning === undefined) continue;
      if (!isFirst) giveUpTo(beginning);
      owner = word;
      isFirst = false;
    }
    if (owner && isFirst) owner.text += text;
    giveUpTo(end);
  }
}

/** Adds cells to a word's body, but for those of its header. */
function give({ header, body }: Headed, { start, end }: Range): void {
  const before = { start, end: Math.min(end, header.start) };
  const after = { start: Math.max(start, header.end), end };
  for (const range of [before, after].filter((it) => it.start < it.end)) {
    const last = body.at(-1);
    if (last?.end === range.start) last.end = range.end;
    else body.push(range);
  }
}

export interface Span extends Range {
  /** Nobody owns the buffer for input, or the room that a kernel leaves free. */
  owner: Word | undefined;
}

/** The image by address. A header lies on top of any room that was set aside for it. */
export function spansOf({ cells, words }: Layout): Span[] {
  const owners = new Array<Word | undefined>(cells.length).fill(undefined);
  for (const word of words) for (const { start, end } of word.body) owners.fill(word, start, end);
  for (const word of words) if (word.header) owners.fill(word, word.header.start, word.header.end);
  const spans: Span[] = [];
  for (const [address, owner] of owners.entries()) {
    const last = spans.at(-1);
    if (last && last.owner === owner) last.end++;
    else spans.push({ start: address, end: address + 1, owner });
  }
  return spans;
}
