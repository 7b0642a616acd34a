// The world of a program in the page: files in memory, and nothing else.

import { MemoryFiles } from "../devices/memory-files.ts";
import { stream } from "../devices/streams.ts";
import type { Mode, OpenFile } from "../devices/world.ts";
import { decode } from "../machine/text.ts";

export const WORLD_NAME = "a program in the page";

/** Files in memory, with `/dev/stdout` and `/dev/stderr`, which both lead to `print`. */
export class PageFiles extends MemoryFiles {
  private readonly print: (byte: number) => void;

  constructor(print: (byte: number) => void) {
    super();
    this.print = print;
  }

  override open(path: Uint8Array, mode: Mode): OpenFile {
    const isStream = ["/dev/stdout", "/dev/stderr"].includes(decode(path));
    return isStream ? stream(this.print) : super.open(path, mode);
  }
}
