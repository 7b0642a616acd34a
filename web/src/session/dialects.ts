// What a description of a dialect means. The descriptions are generated from those of the Rust
// host by xtask/src/web.rs, so no fact of any one dialect is written here.

import { Dictionary } from "../machine/dictionary.ts";
import { BYTES, CODE_POINTS, type Encoding } from "../machine/text.ts";

/** Something in an image that says which dialect it is: a cell with a value, or with an xt. */
export type Mark = { cell: number; value: number } | { cell: number; word: string };

/** The device in a slot, with whatever sets it apart from others of its type. */
export interface Slot {
  device: string;
  type: number;
  version: number;
  renamesDelete?: boolean;
  tangentFirst?: boolean;
  marksEnd?: boolean;
  executes?: boolean;
}

export interface Dialect {
  name: string;
  title: string;
  /** How the names of its source files end. */
  extension: "retro" | "forth";
  /** The default dialect has none. */
  mark: Mark | null;
  /** Whether the host hands it tokens, or it reads its own lines. */
  feeding: "tokens" | "lines";
  /** If it reads its own lines: the cell that is not 0 while its reader wants a key. */
  readerFlag: number | null;
  /** Whether a program is prose with its code between fences. */
  isFenced: boolean;
  /** What one cell of a string holds. */
  encoding: "bytes" | "code points";
  /** What becomes of the values that a program leaves on the stack. */
  leftovers: "warned" | "printed" | "ignored";
  /** Whether an unknown word makes the exit status 1. */
  unknownWordIsError: boolean;
  /** Whether a program can take over the reporting of unknown words. */
  hooksNotFound: boolean;
  /** Whether a number is written with a `#` before it. */
  hasNumberPrefix: boolean;
  /** Whether a program can take over by defining a word named `interpret`. */
  followsInterpret: boolean;
  /** A cell that holds an xt to call once after loading, unless it holds 0. */
  loadHook: number | null;
  /** How a program gives the heap back. */
  heapAdvice: string;
  /** Where a header has its link and its name, in cells, and whether it is packed into bytes. */
  headers: { link: number; name: number; isPacked: boolean };
  slots: Slot[];
}

export function encodingOf({ encoding }: Dialect): Encoding {
  return encoding === "bytes" ? BYTES : CODE_POINTS;
}

export function bearsMark(image: Int32Array, { mark }: Dialect): boolean {
  if (mark === null) return false;
  if ("value" in mark) return image[mark.cell] === mark.value;
  // A newer word may have taken the name.
  return Dictionary.of(image).findAll(mark.word).includes(image[mark.cell]);
}

/** The dialect whose mark an image bears, or else the first. */
export function dialectOf(image: Int32Array, dialects: Dialect[]): Dialect {
  return dialects.find((dialect) => bearsMark(image, dialect)) ?? dialects[0];
}
