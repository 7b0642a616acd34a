// The devices that work on whole files: folders, blocks, and saving the image.

import { bytesOf, CELL_BYTES, cellsOf, HEAP } from "../machine/image.ts";
import { flag } from "../machine/machine.ts";
import { decode, encode, quote } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import { readUpTo } from "./files.ts";
import type { Handles } from "./handles.ts";
import type { Host, Invoke } from "./host.ts";
import { MemoryFile } from "./memory-files.ts";
import { causeOf, Mode, type OpenFile } from "./world.ts";

const BLOCK_CELLS = 1024;
const BLOCK_BYTES = BLOCK_CELLS * CELL_BYTES;
const LONGEST_CAUSE = 255;

export function folders(host: Host, handles: Handles): Invoke {
  const { machine } = host;
  const { data } = machine;
  const { files } = host.world;

  /** buffer - */
  const folder = () => host.writeString(data.pop(), files.folder());

  /** - h */
  function openNames() {
    const names = files.names().filter((name) => !name.startsWith("."));
    const list = encode(names.sort().join("\0") + (names.length > 0 ? "\0" : ""));
    data.push(handles.add("the folder", () => MemoryFile.of(list)));
  }

  /** s table count buffer - f */
  function replace() {
    const [buffer, count, table, path] = [data.pop(), data.pop(), data.pop(), host.popString()];
    const bytes = [];
    for (let i = 0; i < count; i++) {
      const piece = machine.read(table + i);
      for (let at = 1; at <= machine.read(piece); at++) bytes.push(machine.read(piece + at));
    }
    try {
      files.replace(path, Uint8Array.from(bytes));
      data.push(flag(true));
    } catch (error) {
      host.writeString(buffer, encode(causeOf(error)).subarray(0, LONGEST_CAUSE));
      data.push(flag(false));
    }
  }

  /** s - n */
  const measure = () => data.push(Math.min(files.measure(host.popString()), 2 ** 31 - 1));

  return host.operations("folder", [folder, openNames, replace, measure]);
}

export function blocks(host: Host): Invoke {
  const { machine } = host;
  const { data } = machine;
  let path: Uint8Array | undefined;

  /** A failure is reported, and the run goes on. */
  function atBlock(block: number, mode: Mode, use: (file: OpenFile) => void) {
    let file: OpenFile | undefined;
    try {
      if (block < 0) fail("blocks are numbered from 0");
      file = host.world.files.open(path ?? fail("no file has been set"), mode);
      file.seek(block * BLOCK_BYTES);
      use(file);
    } catch (error) {
      const where = path ? ` of ${quote(decode(path))}` : "";
      host.report("warning", `cannot reach block ${block}${where}: ${causeOf(error)}`);
    } finally {
      file?.close();
    }
  }

  /** The cells that a block is read to or written from. */
  function popBuffer(): Int32Array {
    const address = data.pop();
    machine.read(address);
    machine.read(address + BLOCK_CELLS - 1);
    return machine.memory.subarray(address, address + BLOCK_CELLS);
  }

  /** n a - */
  function read() {
    const buffer = popBuffer();
    atBlock(data.pop(), Mode.Read, (file) => {
      const bytes = readUpTo(file, BLOCK_BYTES);
      if (bytes.length < BLOCK_BYTES) fail("the file ends before the block does");
      buffer.set(cellsOf(Uint8Array.from(bytes)));
    });
  }

  /** n a - */
  function write() {
    const bytes = bytesOf(popBuffer());
    atBlock(data.pop(), Mode.Update, (file) => {
      for (const byte of bytes) file.write(byte);
    });
  }

  /** s - */
  function setFile() {
    path = host.popString();
  }

  return host.operations("block", [read, write, setFile]);
}

export function imageSaver(host: Host): Invoke {
  return () => {
    const path = host.popString();
    const { memory } = host.machine;
    const heap = memory[HEAP];
    if (heap <= HEAP || heap >= memory.length) fail(`Heap is ${heap}, which is outside memory`);
    try {
      host.world.files.replace(path, bytesOf(memory.subarray(0, heap + 1)));
    } catch (error) {
      fail(`cannot save ${quote(decode(path))}: ${causeOf(error)}`);
    }
  };
}
