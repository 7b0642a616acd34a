// Files that exist only in memory, in one folder.

import { decode } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import { type FileSystem, Mode, type OpenFile } from "./world.ts";

const MEBIBYTE = 1024 * 1024;
const LARGEST_FILE = 32 * MEBIBYTE;
const MOST_BYTES = 128 * MEBIBYTE;
const MOST_FILES = 10_000;

/** The bytes of a file, which all of its handles share. */
interface Contents {
  /** Has room to grow, and holds 0s past `size`. */
  bytes: Uint8Array;
  size: number;
}

export class MemoryFile implements OpenFile {
  private readonly contents: Contents;
  private readonly mode: Mode;
  /** Is told of more room before the file takes it, and may refuse. */
  private readonly claim: (bytes: number) => void;
  private position: number;

  constructor(contents: Contents, mode: Mode, claim: (bytes: number) => void) {
    this.contents = contents;
    this.mode = mode;
    this.claim = claim;
    this.position = mode === Mode.Append ? contents.size : 0;
  }

  /** A file that can only be read. */
  static of(bytes: Uint8Array): MemoryFile {
    return new MemoryFile({ bytes, size: bytes.length }, Mode.Read, () => {});
  }

  read(): number {
    if (this.mode === Mode.Write || this.mode === Mode.Append) {
      fail("the file is not open for reading");
    }
    return this.position < this.contents.size ? this.contents.bytes[this.position++] : -1;
  }

  write(byte: number): void {
    if (this.mode === Mode.Read) fail("the file is not open for writing");
    if (this.mode === Mode.Append) this.position = this.contents.size;
    if (this.position >= this.contents.bytes.length) this.grow();
    this.contents.bytes[this.position++] = byte;
    this.contents.size = Math.max(this.contents.size, this.position);
  }

  tell(): number {
    return this.position;
  }

  seek(position: number): void {
    this.position = position;
  }

  size(): number {
    return this.contents.size;
  }

  flush(): void {}

  close(): void {}

  private grow(): void {
    if (this.position >= LARGEST_FILE) {
      fail(`a file in memory holds at most ${LARGEST_FILE / MEBIBYTE} MiB`);
    }
    const room = Math.min(2 * this.position + 256, LARGEST_FILE);
    this.claim(room - this.contents.bytes.length);
    const bytes = new Uint8Array(room);
    bytes.set(this.contents.bytes);
    this.contents.bytes = bytes;
  }
}

export class MemoryFiles implements FileSystem {
  private readonly files = new Map<string, Contents>();

  open(path: Uint8Array, mode: Mode): OpenFile {
    const name = nameOf(path);
    if (name === "." && mode === Mode.Read) return MemoryFile.of(new Uint8Array());
    const isNew = mode === Mode.Write || (mode === Mode.Append && !this.files.has(name));
    if (isNew) this.replace(path, new Uint8Array());
    return new MemoryFile(this.contents(path), mode, (bytes) => this.claim(bytes));
  }

  readWhole(path: Uint8Array): Uint8Array {
    const { bytes, size } = this.contents(path);
    return bytes.slice(0, size);
  }

  replace(path: Uint8Array, bytes: Uint8Array): void {
    const name = nameOf(path);
    if (name === "" || name === ".") fail("that is no name for a file");
    const old = this.files.get(name);
    if (!old && this.files.size === MOST_FILES) fail(`memory holds at most ${MOST_FILES} files`);
    this.claim(bytes.length - (old?.bytes.length ?? 0));
    this.files.set(name, Object.assign(old ?? {}, { bytes: bytes.slice(), size: bytes.length }));
  }

  remove(path: Uint8Array): void {
    this.files.delete(nameOf(path));
  }

  measure(path: Uint8Array): number {
    return this.files.get(nameOf(path))?.size ?? -1;
  }

  folder(): string {
    return "/";
  }

  names(): string[] {
    return [...this.files.keys()];
  }

  private contents(path: Uint8Array): Contents {
    return this.files.get(nameOf(path)) ?? fail("no such file");
  }

  private claim(more: number): void {
    if (more <= 0) return;
    let total = more;
    for (const { bytes } of this.files.values()) total += bytes.length;
    if (total > MOST_BYTES) fail(`the files in memory hold at most ${MOST_BYTES / MEBIBYTE} MiB`);
  }
}

/** `a`, `./a` and `/a` are one file. Any other `/` is just part of the name. */
function nameOf(path: Uint8Array): string {
  return decode(path).replace(/^(\.?\/)+/, "");
}
