// Feeds the sources to a kernel as extend does, only to watch: where each word comes from, and
// where a definition stays open or a loop never ends. The image itself is always the tools' work.

import type { Place } from "../devices/world.ts";
import { HEAP } from "../machine/image.ts";
import { Machine } from "../machine/machine.ts";
import { BYTES, decode, quote } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import { bearsMark, type Dialect, encodingOf } from "../session/dialects.ts";
import { type Front, frontOf, isCompiling } from "../session/front.ts";
import { type Headers, headersOf } from "../session/headers.ts";
import { type Line, tokensOf } from "../session/source.ts";
import { codeIn, type Passage, type SourceFile } from "./passages.ts";

/** The bundles that one token may run. Extend allows more, but would need minutes for them. */
const FUEL = 50_000_000;

/** A token that has used up its fuel. */
export class EndlessLoop extends Error {
  readonly place: Place;

  constructor(place: Place, token: string) {
    super(`${quote(token)} seems never to end; it was stopped after ${FUEL / 1e6} million steps`);
    this.place = place;
  }
}

/** A definition that was still open when the next one began, or when its file ended. */
export interface OpenDefinition {
  name: string | undefined;
  place: Required<Place>;
  /** Its lines so far, and the one that showed it to be open. */
  text: string;
}

/** A header, and the line that made it. Those of the kernel have no such line. */
export interface Origin {
  header: number;
  place?: Required<Place>;
  passage?: Passage;
}

export class Rehearsal {
  readonly passages: Passage[] = [];
  readonly openDefinitions: OpenDefinition[] = [];
  /** Each cell as it was when its passage ended, before any later line could store into it. */
  readonly asLaid: number[];
  private readonly origins = new Map<number, Origin>();
  private readonly machine = new Machine();
  private readonly dialect: Dialect;
  private readonly front: Front;
  private readonly headers: Headers;
  private encoding = BYTES;
  private passage: Passage | undefined;

  /** Throws a `BadImage` if the kernel takes no source. */
  constructor(kernel: Int32Array, dialect: Dialect) {
    const { machine } = this;
    machine.memory.set(kernel);
    this.asLaid = [...kernel];
    this.dialect = dialect;
    this.front = frontOf(machine.memory);
    this.headers = headersOf(machine.memory, dialect);
    machine.devices = [{ type: 0, version: 0, invoke: () => machine.data.pop() }];
    machine.watched = this.front.notFound;
    this.noteHeaders();
  }

  /** In the order in which they were made. */
  get madeHeaders(): Origin[] {
    return [...this.origins.values()];
  }

  /** Throws a `Trap` where extend would stop too, or an `EndlessLoop`. */
  feed(file: SourceFile): void {
    if (bearsMark(this.machine.memory, this.dialect)) this.encoding = encodingOf(this.dialect);
    for (const line of codeIn(file)) {
      const tokens = tokensOf(line.bytes);
      if (tokens.length > 0) this.feedLine(file.name, line, tokens);
    }
    if (this.isCompiling) this.noteOpenDefinition();
    this.endPassage();
  }

  private get heap(): number {
    return this.machine.memory[HEAP];
  }

  private get isCompiling(): boolean {
    return isCompiling(this.machine.memory, this.front);
  }

  private feedLine(file: string, { number, bytes }: Line, tokens: Uint8Array[]): void {
    const place = { file, line: number };
    this.passage ??= { place, text: "", start: this.heap, end: this.heap };
    this.passage.text += `${decode(bytes)}\n`;
    for (const piece of this.dialect.feeding === "lines" ? [bytes] : tokens) {
      const text = decode(piece).trim();
      // A quotation, which keeps values on the stack, may hold a definition.
      const isOpen = this.isCompiling && this.machine.data.depth === 0;
      if (isOpen && /^:./.test(text)) this.noteOpenDefinition();
      this.run(piece, place);
      this.noteHeaders(place);
      if (text === "//" && this.takeIgnoring()) break;
    }
    // Values on the stack, such as a string for `const`, belong with the line that takes them.
    if (!this.isCompiling && this.machine.data.depth === 0) this.endPassage();
  }

  private run(piece: Uint8Array, place: Place): void {
    const { machine, front } = this;
    machine.writeString(front.tib.start, this.encoding.toCells(piece));
    machine.data.push(front.tib.start);
    machine.start(front.interpret);
    const stop = machine.run(FUEL);
    if (stop === "out of fuel") throw new EndlessLoop(place, decode(piece).trim());
    if (stop !== "returned") fail(stop);
  }

  /** With no device to ask, `//` leaves it to its feeder to skip the rest of the line. */
  private takeIgnoring(): boolean {
    const ignoring = this.front.dictionary.find("Ignoring");
    if (ignoring === undefined || this.machine.read(ignoring) === 0) return false;
    this.machine.write(ignoring, 0);
    return true;
  }

  private noteHeaders(place?: Required<Place>): void {
    for (const header of this.headers.made((it) => this.origins.has(it)).reverse()) {
      this.origins.set(header, { header, place, passage: this.passage });
    }
  }

  private noteOpenDefinition(): void {
    const { passage } = this;
    if (!passage) return;
    const origin = this.origins.get(this.headers.newest);
    const own = origin?.passage === passage ? origin : undefined;
    const name = own && this.headers.read(own.header).name;
    this.openDefinitions.push({ name, place: own?.place ?? passage.place, text: passage.text });
  }

  private endPassage(): void {
    const { passage, heap } = this;
    if (!passage) return;
    if (heap < passage.start) this.forgetFrom(heap);
    passage.start = Math.min(passage.start, heap);
    passage.end = heap;
    for (let at = passage.start; at < heap; at++) this.asLaid[at] = this.machine.read(at);
    this.passages.push(passage);
    this.passage = undefined;
  }

  /** The heap has been given back, with the words that lay in it. */
  private forgetFrom(address: number): void {
    for (const passage of this.passages) {
      passage.start = Math.min(passage.start, address);
      passage.end = Math.min(passage.end, address);
    }
    for (const header of this.origins.keys()) {
      if (this.headers.read(header).start >= address) this.origins.delete(header);
    }
  }
}
