// Output, the keyboard, and the terminal that they stand for.

import { BYTE_ORDER_MARK } from "../machine/text.ts";
import type { Host, Invoke } from "./host.ts";
import type { Task } from "./world.ts";

const BACKSPACE = 8;
const DELETE = 127;

export function output(host: Host): Invoke {
  return () => {
    const cell = host.machine.data.pop();
    if (cell >= 0 && cell < 128) host.world.print(cell);
    else host.print(host.encoding.toBytes([cell]));
  };
}

/** Bytes that have arrived and have not been read yet. */
export class Input {
  private bytes: Uint8Array = new Uint8Array();
  private position = 0;
  private hasBegun = false;
  /** Whether the end of input has come, and has not been read yet. */
  private hasEnded = false;

  get isEmpty(): boolean {
    return this.position === this.bytes.length;
  }

  replace(bytes: Uint8Array = new Uint8Array()): void {
    this.bytes = bytes;
    this.position = 0;
    this.hasBegun ||= bytes.length > 0;
    this.hasEnded = false;
  }

  /** The next byte, or -1 if there is none. */
  take(): number {
    return this.isEmpty ? -1 : this.bytes[this.position++];
  }

  /** An editor may have put one at the start of the input, where it is no part of the text. */
  *skipByteOrderMark(): Task {
    if (this.hasBegun) return;
    this.replace(yield { for: "input" });
    const hasMark = BYTE_ORDER_MARK.every((byte, i) => this.bytes[i] === byte);
    if (hasMark) this.position = BYTE_ORDER_MARK.length;
    this.hasEnded = this.bytes.length === 0;
  }

  /** As `take`, but asks for more input if there is none. */
  *wait(): Task<number> {
    if (this.isEmpty) this.replace(this.hasEnded ? undefined : yield { for: "input" });
    return this.take();
  }
}

export function keyboard(host: Host, input: Input, { renamesDelete = false }): Invoke {
  function* readCharacter(): Task<number> {
    const first = yield* input.wait();
    if (first === DELETE && renamesDelete) return BACKSPACE;
    if (first < 128) return first;
    const bytes = [first];
    while (bytes.length < host.encoding.width(first)) bytes.push(yield* input.wait());
    return host.encoding.toCells(Uint8Array.from(bytes))[0];
  }

  function* read(): Task {
    host.machine.data.push(yield* readCharacter());
  }

  return () => host.defer(read());
}

/** This machine treats no stream as a terminal, so it has no size and no modes. */
export function terminal(host: Host): Invoke {
  const size = () => {
    host.machine.data.push(0);
    host.machine.data.push(0);
  };
  const setMode = () => host.report("warning", `${host.world.name} has no terminal modes to set`);
  return host.operations("terminal", [size, setMode, setMode, setMode, setMode]);
}
