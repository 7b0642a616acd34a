// The file device.

import { CR, decode, LF, quote } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import type { Handles } from "./handles.ts";
import type { Host, Invoke, Operations } from "./host.ts";
import { Mode, type OpenFile } from "./world.ts";

const MOST_BYTES_AT_ONCE = 32_768;

/** If it `marksEnd`, the first read past the end of a file gives -1. */
export function files(host: Host, handles: Handles, { marksEnd = false }): Invoke {
  return host.operations("file", {
    ...basicOperations(host, handles, marksEnd),
    ...bulkOperations(host, handles),
  });
}

function basicOperations(host: Host, handles: Handles, marksEnd: boolean): Operations {
  const { data } = host.machine;
  const popFile = () => handles.get(data.pop());
  const pushCount = (bytes: number) =>
    data.push(bytes < 2 ** 31 ? bytes : fail(`${bytes} bytes do not fit a cell`));
  /** The files whose end has been marked since their position was last set. */
  const marked = new WeakSet<OpenFile>();

  /** s mode - h */
  function open() {
    const mode = data.pop();
    const path = host.popString();
    const handle = handles.add(quote(decode(path)), () => {
      if (mode < Mode.Read || mode > Mode.Update) fail(`there is no mode ${mode}`);
      return host.world.files.open(path, mode);
    });
    data.push(handle);
  }

  /** h - c */
  function read() {
    const file = popFile();
    const byte = file.read();
    data.push(byte >= 0 || (marksEnd && !marked.has(file)) ? byte : 0);
    if (byte < 0) marked.add(file);
  }

  /** n h - */
  function seek() {
    const file = popFile();
    const position = data.pop();
    file.seek(position >= 0 ? position : fail(`a file has no position ${position}`));
    marked.delete(file);
  }

  return {
    0: open,
    1: () => handles.close(data.pop()),
    2: read,
    3: () => popFile().write(data.pop() & 0xff),
    4: () => pushCount(popFile().tell()),
    5: seek,
    6: () => pushCount(popFile().size()),
    7: () => host.world.files.remove(host.popString()),
    8: () => popFile().flush(),
  };
}

/** The operations that move more than one byte. */
function bulkOperations(host: Host, handles: Handles): Operations {
  const { machine, encoding } = host;
  const { data } = machine;
  const popFile = () => handles.get(data.pop());

  /** a count h - count */
  function readBytes() {
    const [file, most, address] = [popFile(), data.pop(), data.pop()];
    const bytes = readUpTo(file, Math.min(most, MOST_BYTES_AT_ONCE));
    for (const [i, byte] of bytes.entries()) machine.write(address + i, byte);
    data.push(bytes.length);
  }

  /** a count h - count */
  function writeBytes() {
    const [file, most, address] = [popFile(), data.pop(), data.pop()];
    const count = Math.max(Math.min(most, MOST_BYTES_AT_ONCE), 0);
    for (let i = 0; i < count; i++) file.write(machine.read(address + i) & 0xff);
    data.push(count);
  }

  /** h - c */
  function readCharacter() {
    const file = popFile();
    const first = Math.max(file.read(), 0);
    const bytes = Uint8Array.of(first, ...readUpTo(file, encoding.width(first) - 1));
    data.push(encoding.toCells(bytes)[0]);
  }

  /** h c - */
  function writeCharacter() {
    const bytes = encoding.toBytes([data.pop()]);
    const file = popFile();
    for (const byte of bytes) file.write(byte);
  }

  /** buffer h - */
  function readLine() {
    const file = popFile();
    const bytes = [];
    let byte = file.read();
    for (; byte > 0 && byte !== LF && byte !== CR; byte = file.read()) bytes.push(byte);
    const next = file.tell();
    if (byte === CR && next < file.size() && file.read() !== LF) file.seek(next);
    host.writeString(data.pop(), Uint8Array.from(bytes));
  }

  return {
    9: readBytes,
    10: writeBytes,
    11: readCharacter,
    12: writeCharacter,
    13: readLine,
    14: () => {},
  };
}

export function readUpTo(file: OpenFile, most: number): number[] {
  const bytes = [];
  while (bytes.length < most) {
    const byte = file.read();
    if (byte < 0) break;
    bytes.push(byte);
  }
  return bytes;
}
