// Reads the headers of an image, in either of the two shapes that they have.

import { byteAt, CELL_BYTES, DICTIONARY } from "../machine/image.ts";
import { BYTES, CODE_POINTS, decode } from "../machine/text.ts";
import type { Dialect } from "./dialects.ts";

/** No chain is followed further than this, since a program can tie one into a loop. */
const MOST_HEADERS = 100_000;
const LONGEST_NAME = 1024;

/** Every address in it counts cells. */
export interface Header {
  name: string;
  start: number;
  /** The first cell after those that link it to other headers. */
  fields: number;
  end: number;
  /** Where the word's code starts, if its xt is an address at all. */
  code: number;
}

/** A header is known by the value that other headers link to it with. */
export abstract class Headers {
  protected readonly memory: Int32Array;
  protected readonly layout: Dialect["headers"];

  constructor(memory: Int32Array, { headers }: Dialect) {
    this.memory = memory;
    this.layout = headers;
  }

  /** The header that was made last, as far as the image knows. */
  abstract get newest(): number;
  /** The header at which a search for a name starts. */
  abstract get newestVisible(): number;
  abstract read(header: number): Header;
  /** The cell that links a header to the visible one before it. */
  protected abstract linkOf(header: number): number;

  /** From the newest back to the first, or to one that `isKnown`. */
  made(isKnown: (header: number) => boolean): number[] {
    return this.follow(this.newest, -this.layout.link, isKnown);
  }

  /** Those that a program can find, the newest first. */
  visible(): Header[] {
    return this.follow(this.newestVisible, 0, () => false).map((it) => this.read(it));
  }

  private follow(first: number, offset: number, isKnown: (header: number) => boolean): number[] {
    const found = new Set<number>();
    const isNew = (header: number) => header > 0 && !found.has(header) && !isKnown(header);
    for (let header = first; isNew(header) && found.size < MOST_HEADERS; ) {
      const link = this.linkOf(header);
      if (link + this.layout.name >= this.memory.length) break;
      found.add(header);
      header = this.memory[link + offset];
    }
    return [...found];
  }
}

/** RETRO 12: one chain, and a character of the name in each cell. */
class ChainedHeaders extends Headers {
  get newest(): number {
    return this.memory[DICTIONARY];
  }

  get newestVisible(): number {
    return this.newest;
  }

  read(start: number): Header {
    const from = start + this.layout.name;
    const rest = this.memory.subarray(from, from + LONGEST_NAME);
    const name = rest.subarray(0, Math.max(rest.indexOf(0), 0));
    const [fields, end] = [start + 1, from + name.length + 1];
    return { name: nameOf(name), start, fields, end, code: this.memory[fields] };
  }

  protected linkOf(header: number): number {
    return header;
  }
}

/** The cells of a packed image that lead to its headers. */
const VISIBLE_POINTER = 9;
const NEWEST = 10;

/** Addresses count bytes, and a name is a byte for its length and then its own. */
class PackedHeaders extends Headers {
  get newest(): number {
    return this.memory[NEWEST];
  }

  get newestVisible(): number {
    return this.memory[this.memory[VISIBLE_POINTER]] ?? 0;
  }

  read(header: number): Header {
    const link = this.linkOf(header);
    const start = link - this.layout.link;
    const counted = (start + this.layout.name) * CELL_BYTES;
    const name = Uint8Array.from({ length: byteAt(this.memory, counted) }, (_, i) =>
      byteAt(this.memory, counted + 1 + i),
    );
    const end = cellFrom(counted + 1 + name.length);
    const fields = link + 1;
    return { name: decode(name), start, fields, end, code: cellFrom(this.memory[fields]) };
  }

  protected linkOf(header: number): number {
    return cellFrom(header);
  }
}

export function headersOf(memory: Int32Array, dialect: Dialect): Headers {
  return new (dialect.headers.isPacked ? PackedHeaders : ChainedHeaders)(memory, dialect);
}

/** The first whole cell from the address of a byte. */
function cellFrom(byte: number): number {
  return Math.ceil(byte / CELL_BYTES);
}

/** A kernel's names are bytes even in an image of code points, so each name is judged by itself. */
function nameOf(cells: Int32Array): string {
  const asBytes = decode(BYTES.toBytes(cells));
  const isBytes = cells.every((cell) => cell < 256) && !asBytes.includes("\ufffd");
  return isBytes ? asBytes : decode(CODE_POINTS.toBytes(cells));
}
