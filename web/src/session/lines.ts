// Serves source to an image that reads its own lines from the keyboard, as that of 9.2 does.

import type { Input } from "../devices/console.ts";
import { Exit, type Host, type Invoke } from "../devices/host.ts";
import type { Report, Task } from "../devices/world.ts";
import { byteAt } from "../machine/image.ts";
import { decode, LF } from "../machine/text.ts";
import type { Dialect } from "./dialects.ts";
import type { Feeder } from "./feeder.ts";
import { type Front, isCompiling } from "./front.ts";
import { codeOf, type Source } from "./source.ts";

const BLOCK_BYTES = 512;
const LINE_BYTES = 32;
const LONGEST_TOKEN = 1024;
const END_OF_INPUT = -1;

export class LineFeeder implements Feeder {
  readonly depth = 0;
  readonly script = undefined;
  private readonly host: Host;
  private readonly front: Front;
  /** Cells 0 and 1, which jump to the reader. A stray store can easily hit them. */
  private readonly entry: Int32Array;
  private readonly typed: Input;
  private readonly readerFlag: number | null;
  /** Where the image tells of the token that it is running. An older one does not. */
  private readonly token: number | undefined;
  private isWaiting = false;

  constructor(host: Host, front: Front, typed: Input, { readerFlag }: Dialect) {
    this.readerFlag = readerFlag;
    this.front = front;
    this.host = host;
    this.typed = typed;
    this.entry = host.machine.memory.slice(0, 2);
    this.token = front.dictionary.find("Token");
    host.preamble = () => this.blockLine;
  }

  get culprit(): string | undefined {
    const { memory } = this.host.machine;
    const { address, length } = this.progress;
    if (length <= 0) return undefined;
    const byte = (_: unknown, i: number) => byteAt(memory, address + i);
    return decode(Uint8Array.from({ length: Math.min(length, LONGEST_TOKEN) }, byte));
  }

  /** Names the line of the editor's blocks that is being run, if any. */
  private get blockLine(): string {
    const { offset } = this.progress;
    const [block, line] = [offset / BLOCK_BYTES, (offset % BLOCK_BYTES) / LINE_BYTES].map(
      Math.floor,
    );
    return offset < 0 ? "" : `block ${block}, line ${line}: `;
  }

  /** The token's address and length, and its offset in the blocks or -1, all in bytes. */
  private get progress() {
    const cells = this.token === undefined ? [] : this.host.machine.memory.subarray(this.token);
    const [address = 0, length = 0, offset = -1] = cells;
    return { address, length, offset };
  }

  /** The keyboard, which pauses the machine whenever the reader wants a byte of source. */
  keyboard(forPrograms: Invoke): Invoke {
    const { machine } = this.host;
    return () => {
      if (this.readerFlag !== null && machine.memory[this.readerFlag] !== 0) machine.pause();
      else forPrograms();
    };
  }

  *feed(source: Source): Task {
    const lines = codeOf(source, () => {});
    for (const { number, bytes } of lines) {
      const line = source.kind === "typed" ? undefined : number;
      this.host.place = { file: source.name, line };
      for (const byte of bytes) yield* this.serve(byte);
      const isEnded =
        number !== lines.at(-1)?.number || source.bytes.at(-1) === LF || source.goesOn;
      if (isEnded) yield* this.serve(LF);
      yield { for: "turn" };
    }
    // A program that reads a key gets a whole line typed, and the rest is not meant as source.
    this.typed.replace();
    const isOpen = isCompiling(this.host.machine.memory, this.front);
    if (source.kind !== "typed" && !(source.goesOn && isOpen)) yield* this.endInput();
  }

  reset(): void {
    this.isWaiting = false;
  }

  takeErrors(): Report[] {
    return [];
  }

  /** The image answers the end of its input by halting. Any further source starts it afresh. */
  private *endInput(): Task {
    try {
      for (;;) yield* this.serve(END_OF_INPUT);
    } catch (error) {
      if (!(error instanceof Exit)) throw error;
      this.isWaiting = false;
    }
  }

  /** Answers the reader, and runs until it asks again. */
  private *serve(byte: number): Task {
    if (!this.isWaiting) yield* this.startReader();
    this.host.machine.data.push(byte);
    this.isWaiting = (yield* this.host.run()) === "paused";
  }

  private *startReader(): Task {
    const { machine } = this.host;
    machine.memory.set(this.entry);
    machine.start(0);
    if ((yield* this.host.run()) === "returned") throw new Exit(0);
  }
}
