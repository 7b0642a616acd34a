// Serves source to an image that reads its own lines from the keyboard, as that of 9.2 does.

import type { Input } from "../devices/console.ts";
import { Exit, type Host, type Invoke } from "../devices/host.ts";
import type { Task } from "../devices/world.ts";
import { decode, LF } from "../machine/text.ts";
import type { Feeder } from "./feeder.ts";
import { type Front, isCompiling } from "./front.ts";
import { linesOf, type Source } from "./source.ts";

/** The cell that is not 0 while the image's reader, and not a program, uses the keyboard. */
const READER_IS_FETCHING = 11;
const END_OF_INPUT = -1;

export class LineFeeder implements Feeder {
  readonly culprit = undefined;
  readonly script = undefined;
  private readonly host: Host;
  private readonly front: Front;
  /** Cells 0 and 1, which jump to the reader. A stray store can easily hit them. */
  private readonly entry: Int32Array;
  private readonly typed: Input;
  private isWaiting = false;

  constructor(host: Host, front: Front, typed: Input) {
    this.front = front;
    this.host = host;
    this.typed = typed;
    this.entry = host.machine.memory.slice(0, 2);
  }

  /** The keyboard, which pauses the machine whenever the reader wants a byte of source. */
  keyboard(forPrograms: Invoke): Invoke {
    const { machine } = this.host;
    return () => {
      if (machine.memory[READER_IS_FETCHING] === 0) forPrograms();
      else machine.pause();
    };
  }

  *feed(source: Source): Task {
    const lines = linesOf(source);
    for (const { number, bytes } of lines) {
      if (number === 1 && source.kind !== "typed" && decode(bytes).startsWith("#!")) continue;
      const line = source.kind === "typed" ? undefined : number;
      this.host.place = { file: source.name, line };
      for (const byte of bytes) yield* this.serve(byte);
      const isEnded = number < lines.length || source.bytes.at(-1) === LF || source.goesOn;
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
