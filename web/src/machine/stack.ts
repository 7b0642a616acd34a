// A stack of cells that traps at both of its ends.

import { Trap } from "./trap.ts";

export class Stack {
  depth = 0;
  private readonly cells: Int32Array;
  private readonly name: "data stack" | "address stack";

  constructor(name: "data stack" | "address stack", capacity: number) {
    this.name = name;
    this.cells = new Int32Array(capacity);
  }

  /** A cell keeps the low 32 bits of the value, which is how all arithmetic wraps. */
  push(value: number): void {
    if (this.depth === this.cells.length) this.trap("overflow");
    this.cells[this.depth++] = value;
  }

  pop(): number {
    if (this.depth === 0) this.trap("underflow");
    return this.cells[--this.depth];
  }

  top(): number {
    if (this.depth === 0) this.trap("underflow");
    return this.cells[this.depth - 1];
  }

  /** A copy of the values, with the top last. */
  values(): number[] {
    return Array.from(this.cells.subarray(0, this.depth));
  }

  replace(values: number[]): void {
    this.cells.set(values);
    this.depth = values.length;
  }

  private trap(fault: "overflow" | "underflow"): never {
    throw new Trap(`${this.name} ${fault}`);
  }
}
