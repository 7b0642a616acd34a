// The chain of headers that names an image's words.

import { BadImage, DICTIONARY } from "./image.ts";

const XT = 1;
const CLASS = 2;
/** Where the name starts in a header, by release. */
const NAME_OFFSETS = [3, 4, 5, 6, 9];
/** No chain is followed further than this, since a program can tie one into a loop. */
const MOST_HEADERS = 1_000_000;

export class Dictionary {
  readonly nameOffset: number;
  private readonly memory: Int32Array;

  private constructor(memory: Int32Array, nameOffset: number) {
    this.memory = memory;
    this.nameOffset = nameOffset;
  }

  /** The right layout is the one in which some header is named `interpret`. */
  static of(memory: Int32Array): Dictionary {
    const layouts = NAME_OFFSETS.map((offset) => new Dictionary(memory, offset));
    const found = layouts.find((layout) => layout.find("interpret") !== undefined);
    if (found) return found;
    const hasWideCells = memory[0] !== 0 && memory[1] === 0;
    const cause = hasWideCells ? "it may have cells of 64 bits" : "it is not a RETRO image";
    throw new BadImage(`the image has no word named \`interpret\`: ${cause}`);
  }

  /** The address of each header, the newest first. */
  *headers(): Generator<number> {
    let header = this.memory[DICTIONARY];
    for (let count = 0; count < MOST_HEADERS && header > 0; count++) {
      if (header + this.nameOffset >= this.memory.length) return;
      yield header;
      header = this.memory[header];
    }
  }

  /** The xt of the newest word that has this name. */
  find(name: string): number | undefined {
    for (const header of this.headers()) {
      if (this.isNamed(header, name)) return this.xt(header);
    }
    return undefined;
  }

  /** The xts of all words that have this name, the newest first. */
  findAll(name: string): number[] {
    const headers = [...this.headers()].filter((header) => this.isNamed(header, name));
    return headers.map((header) => this.xt(header));
  }

  xt(header: number): number {
    return this.memory[header + XT];
  }

  class(header: number): number {
    return this.memory[header + CLASS];
  }

  /** The cells of a header's name. */
  name(header: number): Int32Array {
    const rest = this.memory.subarray(header + this.nameOffset);
    return rest.subarray(0, Math.max(rest.indexOf(0), 0));
  }

  private isNamed(header: number, name: string): boolean {
    const start = header + this.nameOffset;
    for (let i = 0; i < name.length; i++) {
      if (this.memory[start + i] !== name.charCodeAt(i)) return false;
    }
    return this.memory[start + name.length] === 0;
  }
}
