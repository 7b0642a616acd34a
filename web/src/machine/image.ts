// The image file, and the cells that every image starts with.

import { MEMORY_CELLS } from "./machine.ts";

export const DICTIONARY = 2;
export const HEAP = 3;
export const VERSION = 4;
/** No image has its heap below this address. */
export const HEAP_START = 1536;
export const CELL_BYTES = 4;

/** A file that cannot be run. The message says why. */
export class BadImage extends Error {}

export function parseImage(bytes: Uint8Array): Int32Array {
  if (bytes.length === 0) throw new BadImage("the image is empty");
  if (bytes.length % CELL_BYTES !== 0) {
    throw new BadImage(`the image's length, ${bytes.length} bytes, is no multiple of 4`);
  }
  if (bytes.length / CELL_BYTES > MEMORY_CELLS) {
    throw new BadImage(`the image is larger than the memory of ${MEMORY_CELLS} cells`);
  }
  return cellsOf(bytes);
}

/** Four bytes make a cell, the lowest first. */
export function cellsOf(bytes: Uint8Array): Int32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = Math.floor(bytes.length / CELL_BYTES);
  return Int32Array.from({ length }, (_, i) => view.getInt32(i * CELL_BYTES, true));
}

export function bytesOf(cells: Int32Array): Uint8Array<ArrayBuffer> {
  const view = new DataView(new ArrayBuffer(cells.length * CELL_BYTES));
  for (const [i, cell] of cells.entries()) view.setInt32(i * CELL_BYTES, cell, true);
  return new Uint8Array(view.buffer);
}

/** A byte of memory, for an image whose addresses count bytes. */
export function byteAt(memory: Int32Array, address: number): number {
  return (memory[Math.floor(address / CELL_BYTES)] >> (8 * (address % CELL_BYTES))) & 0xff;
}
