// The floating-point device, with its two stacks of 64-bit floats.

import { flag } from "../machine/machine.ts";
import { decode } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import type { Host, Invoke } from "./host.ts";

const CAPACITY = 8192;

class FloatStack {
  readonly values: number[] = [];

  push(value: number): void {
    if (this.values.length === CAPACITY) fail("float stack overflow");
    this.values.push(value);
  }

  pop(): number {
    return this.values.pop() ?? fail("float stack underflow");
  }
}

export class FloatStacks {
  readonly main = new FloatStack();
  readonly second = new FloatStack();

  clear(): void {
    this.main.values.length = 0;
    this.second.values.length = 0;
  }
}

export function floats(host: Host, stacks: FloatStacks, { tangentFirst = false }): Invoke {
  const { data } = host.machine;
  const { main, second } = stacks;

  const withTwo = (use: (x: number, y: number) => void) => () => {
    const y = main.pop();
    use(main.pop(), y);
  };
  const unary = (result: (x: number) => number) => () => main.push(result(main.pop()));
  const binary = (result: (x: number, y: number) => number) =>
    withTwo((x, y) => main.push(result(x, y)));
  const comparison = (holds: (x: number, y: number) => boolean) =>
    withTwo((x, y) => data.push(flag(holds(x, y))));
  const dup = () => {
    const x = main.pop();
    main.push(x);
    main.push(x);
  };
  const swap = withTwo((x, y) => {
    main.push(y);
    main.push(x);
  });

  return host.operations("float", {
    0: () => main.push(data.pop()),
    1: () => main.push(parse(decode(host.popString()))),
    2: () => data.push(nearestCell(main.pop())),
    3: () => host.writeString(data.pop(), format(main.pop())),
    4: binary((x, y) => x + y),
    5: binary((x, y) => x - y),
    6: binary((x, y) => x * y),
    7: binary((x, y) => x / y),
    8: unary(Math.floor),
    9: unary(Math.ceil),
    10: unary(Math.sqrt),
    11: comparison((x, y) => x === y),
    12: comparison((x, y) => x !== y),
    13: comparison((x, y) => x < y),
    14: comparison((x, y) => x > y),
    15: () => data.push(main.values.length),
    16: dup,
    17: () => main.pop(),
    18: swap,
    19: binary(logarithm),
    20: binary(power),
    21: unary(Math.sin),
    22: unary(tangentFirst ? Math.tan : Math.cos),
    23: unary(tangentFirst ? Math.cos : Math.tan),
    24: unary(Math.asin),
    25: unary(Math.acos),
    26: unary(Math.atan),
    27: () => second.push(main.pop()),
    28: () => main.push(second.pop()),
    29: () => data.push(second.values.length),
  });
}

/** The float that a text starts with, or 0. */
function parse(text: string): number {
  const [, sign, word] = /^\s*([+-]?)(inf|nan)/i.exec(text) ?? [];
  if (word?.toLowerCase() === "nan") return Number.NaN;
  if (word) return sign === "-" ? -Infinity : Infinity;
  const value = Number.parseFloat(text);
  return Number.isNaN(value) ? 0 : value;
}

/** Halves go away from zero. */
function nearestCell(value: number): number {
  const rounded = Math.sign(value) * Math.round(Math.abs(value));
  return Math.min(Math.max(rounded, -(2 ** 31)), 2 ** 31 - 1) | 0;
}

/** With six decimals, as C's `%f` writes it. */
export function format(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${format(-value)}`;
  if (value === Infinity) return "inf";
  if (Number.isInteger(value)) return `${BigInt(value)}.000000`;
  // Only an odd number of 128ths lies halfway. `toFixed` rounds it up, and C to an even digit.
  const isHalfway = (value * 128) % 2 === 1;
  const roundedDown = value.toFixed(7).slice(0, -1);
  return isHalfway && /[02468]$/.test(roundedDown) ? roundedDown : value.toFixed(6);
}

/** Dividing two logarithms would miss the whole numbers of the common bases. */
function logarithm(value: number, base: number): number {
  if (base === 2) return Math.log2(value);
  return base === 10 ? Math.log10(value) : Math.log(value) / Math.log(base);
}

/** IEEE 754 gives 1 in these two cases, where JavaScript gives no number. */
function power(base: number, exponent: number): number {
  const isOne = base === 1 || (base === -1 && Math.abs(exponent) === Infinity);
  return isOne ? 1 : base ** exponent;
}
