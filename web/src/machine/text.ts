// Text as bytes outside the machine, and as cells inside it.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strictDecoder = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

export const LF = 10;
export const CR = 13;
export const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

export function encode(text: string): Uint8Array {
  return encoder.encode(text);
}

export function decode(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** What one cell of a string holds. */
export interface Encoding {
  toCells(bytes: Uint8Array): ArrayLike<number>;
  toBytes(cells: Iterable<number>): Uint8Array;
  /** How many bytes make up the character that starts with this one. */
  width(firstByte: number): number;
}

export const BYTES: Encoding = {
  toCells: (bytes) => bytes,
  toBytes: (cells) => Uint8Array.from(cells),
  width: () => 1,
};

/** A byte that is no part of a UTF-8 character is held as this plus the byte. */
const STRAY_BYTE = 0xdc00;

/** A code point a cell, and UTF-8 outside. A cell that is no code point gives no bytes. */
export const CODE_POINTS: Encoding = {
  toCells(bytes) {
    const cells = [];
    for (let at = 0; at < bytes.length; ) {
      const sequence = bytes.subarray(at, at + widthInUtf8(bytes[at]));
      const cell = bytes[at] < 0x80 ? bytes[at] : codePointOf(sequence);
      cells.push(cell ?? STRAY_BYTE + bytes[at]);
      at += cell === undefined ? 1 : sequence.length;
    }
    return cells;
  },
  toBytes: (cells) => Uint8Array.from([...cells].flatMap(utf8Of)),
  width: widthInUtf8,
};

function widthInUtf8(firstByte: number): number {
  if (firstByte < 0xc2 || firstByte > 0xf4) return 1;
  if (firstByte < 0xe0) return 2;
  return firstByte < 0xf0 ? 3 : 4;
}

function codePointOf(sequence: Uint8Array): number | undefined {
  try {
    return strictDecoder.decode(sequence).codePointAt(0);
  } catch {
    return undefined;
  }
}

function utf8Of(cell: number): number[] {
  if (cell >= 0 && cell < 0x80) return [cell];
  if (cell >= STRAY_BYTE + 0x80 && cell <= STRAY_BYTE + 0xff) return [cell - STRAY_BYTE];
  return isCodePoint(cell) ? [...encode(String.fromCodePoint(cell))] : [];
}

function isCodePoint(cell: number): boolean {
  const isSurrogate = cell >= 0xd800 && cell <= 0xdfff;
  return cell >= 0 && cell <= 0x10ffff && !isSurrogate;
}

/** Text between backticks for a message, clipped, and with its control codes spelled out. */
export function quote(text: string): string {
  const LONGEST = 60;
  const clipped = text.length > LONGEST ? `${text.slice(0, LONGEST)}...` : text;
  const spell = (code: string) => `\\x${code.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `\`${clipped.replace(/\p{Cc}/gu, spell)}\``;
}
