// The files that a program has open, by their handles.

import { fail } from "../machine/trap.ts";
import { causeOf, type OpenFile } from "./world.ts";

const MOST_OPEN = 512;

export class Handles {
  private readonly files = new Map<number, OpenFile>();
  /** The files to close if a word is cut short, each with the number of the run that said so. */
  private readonly guarded = new Map<number, number>();
  /** Why the last opening failed, for the program that goes on to use its handle of 0. */
  private refusal: string | undefined;

  /** Gives the lowest free handle to the file that `open` opens, or 0 if that fails. */
  add(name: string, open: () => OpenFile): number {
    try {
      if (this.files.size === MOST_OPEN) fail(`the limit is ${MOST_OPEN} open files`);
      let handle = 1;
      while (this.files.has(handle)) handle++;
      this.files.set(handle, open());
      return handle;
    } catch (error) {
      this.refusal = `cannot open ${name}: ${causeOf(error)}`;
      return 0;
    }
  }

  get(handle: number): OpenFile {
    const file = this.files.get(handle);
    if (file) return file;
    return fail(handle === 0 && this.refusal ? this.refusal : `file handle ${handle} is not open`);
  }

  close(handle: number): void {
    const file = this.get(handle);
    this.files.delete(handle);
    this.guarded.delete(handle);
    file.close();
  }

  guard(handle: number, run: number): void {
    if (this.files.has(handle)) this.guarded.set(handle, run);
  }

  /** Closes the files that were guarded in this run or a later one. */
  closeGuarded(firstRun: number): void {
    for (const [handle, run] of this.guarded) if (run >= firstRun) this.close(handle);
  }

  closeAll(): void {
    for (const handle of this.files.keys()) this.close(handle);
  }
}
