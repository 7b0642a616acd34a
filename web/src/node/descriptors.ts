// Reading and writing file descriptors, with errors put in plain words.

import { readSync, writeSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { causeOf } from "../devices/world.ts";
import { fail } from "../machine/trap.ts";

export const BUFFER_BYTES = 65_536;

/** Nobody reads a pipe any more, as when `head` has seen enough. */
export class ReaderGone extends Error {}

export function sleep(seconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000);
}

/** Makes a call to the system. If that fails, so does the run. */
export function systemCall<Result>(call: () => Result): Result {
  for (;;) {
    try {
      return call();
    } catch (error) {
      const { code, errno = 0 } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") throw new ReaderGone("broken pipe");
      if (code !== "EAGAIN") fail(getSystemErrorMap().get(errno)?.[1] ?? causeOf(error));
      // The descriptor is one that does not block, and is not ready yet.
      sleep(0.005);
    }
  }
}

/** Reads up to `most` bytes, and none at the end. With no position, it reads on. */
export function readSome(descriptor: number, most: number, position: number | null): Uint8Array {
  const bytes = new Uint8Array(most);
  const count = systemCall(() => readSync(descriptor, bytes, 0, most, position));
  return bytes.subarray(0, count);
}

export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null): void {
  for (let done = 0; done < bytes.length; ) {
    const at = position === null ? null : position + done;
    done += systemCall(() => writeSync(descriptor, bytes, done, bytes.length - done, at));
  }
}

/** Standard output or standard error, with a buffer. */
export class Printer {
  private readonly descriptor: number;
  private readonly unwritten: number[] = [];

  constructor(descriptor: number) {
    this.descriptor = descriptor;
  }

  write(byte: number): void {
    if (this.unwritten.push(byte) === BUFFER_BYTES) this.flush();
  }

  flush(): void {
    writeAll(this.descriptor, Uint8Array.from(this.unwritten.splice(0)), null);
  }
}
