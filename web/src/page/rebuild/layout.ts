// Divides an image into words, going by their headers. Cells that have no header of their own
// count with the word before them.

import type { Dictionary } from "../../machine/dictionary.ts";
import { bytesOf, CELL_BYTES, VERSION } from "../../machine/image.ts";
import { CODE_POINTS, decode } from "../../machine/text.ts";
import { type Front, frontOf } from "../../session/front.ts";

/** Cells that belong together. */
export interface Span {
  start: number;
  end: number;
  /** How many of its first cells only link it to other headers. */
  links: number;
  owner: Word;
}

export interface Word {
  name: string;
  /** False for a part of memory that is no word, such as the buffer for tokens. */
  isWord: boolean;
  /** Its header and its code, which may lie apart. */
  spans: Span[];
}

export interface Layout {
  cells: Int32Array;
  /** In the order in which they were made. */
  words: Word[];
  /** By address. Together they cover the image. */
  spans: Span[];
  /** Whether cells may also hold the addresses of bytes. */
  hasByteAddresses: boolean;
}

/** A word as its header tells it: where each of its spans starts, and perhaps where it ends. */
interface Claim {
  name: string;
  spans: { start: number; end?: number; links?: number }[];
}

/** By how the names of a dialect's sources end. */
export const LAYOUTS = {
  retro: (cells: Int32Array) => divide(cells, retroClaims, false),
  forth: (cells: Int32Array) => divide(cells, forthClaims, true),
};

function divide(
  cells: Int32Array,
  claimsOf: (cells: Int32Array, front: Front) => Claim[],
  hasByteAddresses: boolean,
): Layout {
  const front = frontOf(cells);
  const words: Word[] = [];
  const starts = new Map<number, Span>();
  const add = ({ name, spans }: Claim, isWord: boolean) => {
    const owner: Word = { name, isWord, spans: [] };
    for (const { start, end = cells.length, links = 0 } of spans) {
      if (start < 0 || start >= cells.length || starts.has(start)) continue;
      const span = { start, end, links, owner };
      starts.set(start, span);
      owner.spans.push(span);
    }
    words.push(owner);
  };
  add({ name: "the first cells", spans: [{ start: 0 }] }, false);
  add({ name: "the buffer for input", spans: [{ start: front.tib.start }] }, false);
  for (const claim of claimsOf(cells, front)) add(claim, true);

  const byAddress = () => [...starts.values()].sort((a, b) => a.start - b.start);
  const claimed = byAddress();
  for (const [i, span] of claimed.entries()) {
    const next = claimed[i + 1]?.start ?? cells.length;
    span.end = Math.min(span.end, next);
    if (span.end < next)
      add({ name: "spare room", spans: [{ start: span.end, end: next }] }, false);
  }
  return { cells, words, spans: byAddress(), hasByteAddresses };
}

/** In the heap a word's code follows its header. The kernel keeps its headers apart. */
function retroClaims(cells: Int32Array, { dictionary, tib }: Front): Claim[] {
  return allHeaders(cells, dictionary).map((header) => {
    const nameCells = dictionary.name(header);
    const name = decode(CODE_POINTS.toBytes(nameCells));
    if (header > tib.start) return { name, spans: [{ start: header, links: 1 }] };
    const end = header + dictionary.nameOffset + nameCells.length + 1;
    const xt = dictionary.xt(header);
    const code = xt > VERSION && xt < tib.start ? [{ start: xt }] : [];
    return { name, spans: [...code, { start: header, end, links: 1 }] };
  });
}

/** A hidden header is out of the chain, but still links to a header and has a class and a name. */
function allHeaders(cells: Int32Array, dictionary: Dictionary): number[] {
  const headers = new Set(dictionary.headers());
  const classes = new Set([...headers].map((header) => dictionary.class(header)));
  const hasName = (header: number) => {
    const name = dictionary.name(header);
    return name.length > 0 && name.every((cell) => cell >= 32 && cell < 256);
  };
  for (let address = VERSION + 1; address < cells.length; address++) {
    if (!classes.has(dictionary.class(address))) continue;
    const link = cells[address];
    if (link > 0 && link < address && hasName(link) && hasName(address)) headers.add(address);
  }
  return [...headers].sort((a, b) => a - b);
}

/** The cell that holds the byte address of the last header that 9.2 made. */
const NEWEST_HEADER = 10;
/** Where the fields of a header of 9.2 lie, in bytes from its address. */
const FORTH_FIELDS = { madeBefore: -4, xt: 4, class: 8, nameLength: 16, name: 17 };
/** The words of these classes have a value, or an address of data, in place of an xt. */
const DATA_CLASSES = [".data", "op,"];

function forthClaims(cells: Int32Array): Claim[] {
  const headers = forthHeaders(bytesOf(cells));
  const dataClasses = headers.filter(({ name }) => DATA_CLASSES.includes(name)).map(({ xt }) => xt);
  const hasCode = (header: ForthHeader) => !dataClasses.includes(header.class);
  const cellOf = (byte: number) => Math.ceil(byte / CELL_BYTES);
  return headers.map((header, i) => {
    // Data lies between the code before it and the code after it. Any other xt is a constant.
    const isData = () =>
      header.xt > (headers.slice(0, i).findLast(hasCode)?.xt ?? Infinity) &&
      header.xt < (headers.slice(i).find(hasCode)?.xt ?? cells.length * CELL_BYTES);
    const body = hasCode(header) || isData() ? [{ start: cellOf(header.xt) }] : [];
    const own = { start: cellOf(header.start), end: cellOf(header.end), links: 2 };
    return { name: header.name, spans: [...body, own] };
  });
}

interface ForthHeader {
  name: string;
  xt: number;
  class: number;
  /** In bytes. */
  start: number;
  end: number;
}

/** Every header, the oldest first. */
function forthHeaders(bytes: Uint8Array): ForthHeader[] {
  const view = new DataView(bytes.buffer);
  const cellAt = (address: number) => view.getInt32(address, true);
  const isInside = (header: number) => header > 4 && header + FORTH_FIELDS.name < bytes.length;
  const headers = new Map<number, ForthHeader>();
  let header = cellAt(NEWEST_HEADER * CELL_BYTES);
  while (isInside(header) && !headers.has(header)) {
    const start = header + FORTH_FIELDS.madeBefore;
    const end = header + FORTH_FIELDS.name + bytes[header + FORTH_FIELDS.nameLength];
    const name = decode(bytes.subarray(header + FORTH_FIELDS.name, end));
    const [xt, itsClass] = [FORTH_FIELDS.xt, FORTH_FIELDS.class].map((at) => cellAt(header + at));
    headers.set(header, { name, xt, class: itsClass, start, end });
    header = cellAt(start);
  }
  return [...headers.values()].reverse();
}
