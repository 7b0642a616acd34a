// Source text: its lines, the code between its fences, and the tokens of a line.

import type { Place } from "../devices/world.ts";
import { BYTE_ORDER_MARK, CR, decode, LF } from "../machine/text.ts";
import { findCode } from "./fences.ts";

const TAB = 9;
const SPACE = 32;

export interface Source {
  /** What messages call it. */
  name: string;
  bytes: Uint8Array;
  /** Whether it is prose with code between fences, code throughout, or typed at a listener. */
  kind: "fenced" | "plain" | "typed";
  /** Whether more source follows, which may finish a definition that this one leaves open. */
  goesOn?: boolean;
}

export interface Line {
  /** From 1. */
  number: number;
  bytes: Uint8Array;
}

/** A file that is not source text. */
export class BadSource extends Error {
  readonly place: Place;

  constructor(place: Place, message: string) {
    super(message);
    this.place = place;
  }
}

/** Every line, without its LF or CRLF, and without a byte-order mark. */
function linesOf({ name, bytes }: Source): Line[] {
  const startsWith = (...mark: number[]) => mark.every((byte, i) => bytes[i] === byte);
  if (startsWith(0xff, 0xfe) || startsWith(0xfe, 0xff)) {
    throw new BadSource({ file: name }, "the file is UTF-16; save it as UTF-8");
  }
  const lines: Line[] = [];
  for (
    let start = startsWith(...BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
    start < bytes.length;
  ) {
    const found = bytes.indexOf(LF, start);
    const end = found < 0 ? bytes.length : found;
    const line = bytes.subarray(start, end > start && bytes[end - 1] === CR ? end - 1 : end);
    const number = lines.length + 1;
    if (line.includes(0)) {
      throw new BadSource({ file: name, line: number }, "a NUL byte: this is not a text file");
    }
    lines.push({ number, bytes: line });
    start = end + 1;
  }
  return lines;
}

/** The lines that are code. */
export function codeOf(source: Source, warn: (place: Place, text: string) => void): Line[] {
  const lines = linesOf(source);
  if (source.kind === "typed") return lines;
  if (source.kind === "plain") return lines.filter((line) => !isShebang(line));
  const texts = lines.map(({ bytes }) => decode(bytes));
  const isCode = findCode(texts, (line, text) => warn({ file: source.name, line }, text));
  return lines.filter((_, i) => isCode[i]);
}

/** A first line such as `#!/usr/bin/env retro` is meant for the system. */
function isShebang({ number, bytes }: Line): boolean {
  return number === 1 && decode(bytes).startsWith("#!");
}

export function tokensOf(line: Uint8Array): Uint8Array[] {
  const tokens = [];
  let start = 0;
  for (let end = 0; end <= line.length; end++) {
    const isBlank = line[end] === SPACE || line[end] === TAB || line[end] === CR;
    if (!isBlank && end < line.length) continue;
    if (end > start) tokens.push(line.subarray(start, end));
    start = end + 1;
  }
  return tokens;
}
