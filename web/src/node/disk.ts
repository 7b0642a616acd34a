// Real files.

import * as fs from "node:fs";
import { basename, dirname } from "node:path";
import { type FileSystem, Mode, type OpenFile } from "../devices/world.ts";
import { decode } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import { BUFFER_BYTES, readSome, systemCall, writeAll } from "./descriptors.ts";

const FLAGS = { [Mode.Read]: "r", [Mode.Write]: "w", [Mode.Append]: "a", [Mode.Update]: "r+" };
const LARGEST_WHOLE_FILE = 64 * 1024 * 1024;

class DiskFile implements OpenFile {
  readonly stats: fs.Stats;
  isClosed = false;
  private readonly descriptor: number;
  private readonly mode: Mode;
  private bufferBytes = BUFFER_BYTES;
  private position: number;
  /** Bytes that have been read ahead, of which the first `taken` lie before the position. */
  private ahead: Uint8Array = new Uint8Array();
  private taken = 0;
  /** The bytes just before the position that are still to be written. */
  private readonly unwritten: number[] = [];

  constructor(path: Uint8Array, mode: Mode) {
    this.descriptor = systemCall(() => fs.openSync(Buffer.from(path), FLAGS[mode]));
    this.stats = fs.fstatSync(this.descriptor);
    this.mode = mode;
    this.position = mode === Mode.Append ? this.size() : 0;
  }

  /** Does without buffers, so that another handle to the same file sees every change. */
  share(): void {
    if (!this.stats.isFile()) return;
    this.seek(this.position);
    this.bufferBytes = 1;
  }

  read(): number {
    if (this.taken === this.ahead.length && !this.stats.isDirectory()) {
      this.flush();
      this.ahead = readSome(this.descriptor, this.bufferBytes, this.offset(0));
      this.taken = 0;
    }
    if (this.taken === this.ahead.length) return -1;
    this.position++;
    return this.ahead[this.taken++];
  }

  write(byte: number): void {
    if (this.mode === Mode.Read) fail("the file is not open for writing");
    this.taken = this.ahead.length;
    this.position++;
    if (this.unwritten.push(byte) >= this.bufferBytes) this.flush();
  }

  tell(): number {
    return this.position;
  }

  seek(position: number): void {
    if (!this.stats.isFile()) fail("only a regular file has positions");
    this.flush();
    this.taken = this.ahead.length;
    this.position = position;
  }

  size(): number {
    this.flush();
    return this.stats.isFile() ? fs.fstatSync(this.descriptor).size : 0;
  }

  flush(): void {
    const bytes = Uint8Array.from(this.unwritten.splice(0));
    writeAll(this.descriptor, bytes, this.mode === Mode.Append ? null : this.offset(bytes.length));
  }

  close(): void {
    this.isClosed = true;
    try {
      this.flush();
    } finally {
      fs.closeSync(this.descriptor);
    }
  }

  /** The offset of so many bytes before the position. A pipe or a device has none. */
  private offset(before: number): number | null {
    return this.stats.isFile() ? this.position - before : null;
  }
}

/** A path is bytes, which Latin-1 carries through a string unchanged. */
function folderOf(path: Buffer): Buffer {
  return Buffer.from(dirname(path.toString("latin1")), "latin1");
}

/** Removes what killed runs have left half written of a file. */
function removeAbandoned(path: Buffer): void {
  const start = `${basename(path.toString("latin1"))}.partial`;
  try {
    for (const name of fs.readdirSync(folderOf(path), "latin1")) {
      const id = name.startsWith(start) ? name.slice(start.length) : "";
      if (!/^\d+$/.test(id) || isRunning(Number(id))) continue;
      fs.unlinkSync(Buffer.concat([path, Buffer.from(`.partial${id}`)]));
    }
  } catch {
    // They only take up room.
  }
}

/** Signal 0 only asks whether a process exists. */
function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** Makes a rename outlast a crash. Some systems cannot sync a folder, which is no fault. */
function syncFolderOf(path: Buffer): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folderOf(path), "r");
    fs.fsyncSync(descriptor);
  } catch {
    // The file itself is whole in any case.
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export class Disk implements FileSystem {
  /** The files that are not opened on disk, by their paths. */
  private readonly streams: Map<string, OpenFile>;
  private opened: DiskFile[] = [];

  constructor(streams: Map<string, OpenFile>) {
    this.streams = streams;
  }

  open(path: Uint8Array, mode: Mode): OpenFile {
    const stream = this.streams.get(decode(path));
    if (stream) return stream;
    this.flushAll();
    const file = new DiskFile(path, mode);
    const isSame = ({ stats }: DiskFile) =>
      stats.dev === file.stats.dev && stats.ino === file.stats.ino;
    const others = this.opened.filter(isSame);
    if (others.length > 0) for (const each of [file, ...others]) each.share();
    this.opened.push(file);
    return file;
  }

  readWhole(path: Uint8Array): Uint8Array {
    this.flushAll();
    const descriptor = systemCall(() => fs.openSync(Buffer.from(path), "r"));
    try {
      if (fs.fstatSync(descriptor).isDirectory()) fail("this is a folder, not a file");
      const pieces = [];
      for (let size = 0; size <= LARGEST_WHOLE_FILE; ) {
        const piece = readSome(descriptor, BUFFER_BYTES, null);
        if (piece.length === 0) return Buffer.concat(pieces);
        pieces.push(piece);
        size += piece.length;
      }
      return fail("the file is larger than the limit of 64 MiB");
    } finally {
      fs.closeSync(descriptor);
    }
  }

  replace(path: Uint8Array, bytes: Uint8Array): void {
    const given = Buffer.from(path);
    const old = systemCall(() => fs.statSync(given, { throwIfNoEntry: false }));
    if (old && !old.isFile()) fail("this is not a regular file");
    const target = old ? fs.realpathSync.native(given, "buffer") : given;
    const partial = Buffer.concat([target, Buffer.from(`.partial${process.pid}`)]);
    removeAbandoned(target);
    try {
      systemCall(() => fs.writeFileSync(partial, bytes, { mode: old?.mode, flush: true }));
      systemCall(() => fs.renameSync(partial, target));
      syncFolderOf(target);
    } finally {
      this.remove(partial);
    }
  }

  remove(path: Uint8Array): void {
    if (fs.existsSync(Buffer.from(path))) systemCall(() => fs.unlinkSync(Buffer.from(path)));
  }

  measure(path: Uint8Array): number {
    this.flushAll();
    if (!fs.existsSync(Buffer.from(path))) return -1;
    const stats = systemCall(() => fs.statSync(Buffer.from(path)));
    if (stats.isFile()) return stats.size;
    return stats.isDirectory() ? 0 : -2;
  }

  folder(): string {
    return systemCall(() => process.cwd()).replace(/\/?$/, "/");
  }

  names(): string[] {
    const entries = systemCall(() => fs.readdirSync(".", { withFileTypes: true }));
    return entries.map((entry) => (entry.isDirectory() ? `${entry.name}/` : entry.name));
  }

  private flushAll(): void {
    this.opened = this.opened.filter((file) => !file.isClosed);
    for (const file of this.opened) file.flush();
  }
}
