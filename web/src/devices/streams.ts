// Output streams that a program opens by name, such as `/dev/stderr`.

import { fail } from "../machine/trap.ts";
import type { OpenFile } from "./world.ts";

export function stream(write: (byte: number) => void, flush = () => {}): OpenFile {
  return {
    read: () => fail("the file is not open for reading"),
    write,
    tell: () => 0,
    seek: () => fail("a stream has no positions"),
    size: () => 0,
    flush,
    close: flush,
  };
}
