// Nga: a memory, two stacks and thirty instructions, as docs/machine.md describes them.

import { Stack } from "./stack.ts";
import { Trap } from "./trap.ts";

export const MEMORY_CELLS = 8_388_608;
const DATA_STACK_CELLS = 4096;
const ADDRESS_STACK_CELLS = 12_288;

export const enum Opcode {
  Nothing,
  Literal,
  Dup,
  Drop,
  Swap,
  Push,
  Pop,
  Jump,
  Call,
  CallIf,
  Return,
  Equal,
  NotEqual,
  Less,
  Greater,
  Fetch,
  Store,
  Add,
  Subtract,
  Multiply,
  Divide,
  And,
  Or,
  Xor,
  Shift,
  ReturnIfZero,
  Halt,
  CountDevices,
  QueryDevice,
  InvokeDevice,
}

/** The bundle `liju....`, with which code jumps over a quotation, or through a word's hook. */
export const JUMP = Opcode.Literal | (Opcode.Jump << 8);

/** Why `run` came back. After any of these, it can be called again to go on. */
export type Stop =
  | "returned" // A bundle ended with the address stack empty.
  | "halted" // The halt opcode ran.
  | "arrived" // The next bundle is the watched one.
  | "paused" // A device asked for a pause.
  | "out of fuel";

export interface Device {
  readonly type: number;
  readonly version: number;
  /** Takes its arguments from the data stack, and leaves its results there. */
  invoke(): void;
}

export class Machine {
  readonly memory = new Int32Array(MEMORY_CELLS);
  readonly data = new Stack("data stack", DATA_STACK_CELLS);
  readonly addresses = new Stack("address stack", ADDRESS_STACK_CELLS);
  /** The device in each slot. */
  devices: Device[] = [];
  ip = 0;
  /** An address at which `run` stops. */
  watched: number | undefined;
  /** The opcodes that are left of a bundle in which the machine halted or paused. */
  unfinished: number | undefined;
  /** Whether a device has asked for a pause, which comes as soon as it returns. */
  isPausing = false;

  /** Gets ready to run the code at an address, until that code returns. */
  start(address: number): void {
    this.addresses.replace([0]);
    this.ip = address;
    this.unfinished = undefined;
  }

  /** Lets a device end `run` as soon as it has been invoked. */
  pause(): void {
    this.isPausing = true;
  }

  /**
   * Runs at most `fuel` bundles. The instructions stand in the loop itself, because a call for each
   * would cost a third of the speed.
   */
  run(fuel: number): Stop {
    const { data, addresses } = this;
    for (let left = fuel; left > 0; left--) {
      for (let opcodes = this.nextOpcodes(); opcodes !== 0; ) {
        const opcode: Opcode = opcodes & 0xff;
        opcodes >>= 8;
        switch (opcode) {
          case Opcode.Nothing:
            break;
          case Opcode.Literal:
            data.push(this.read(++this.ip));
            break;
          case Opcode.Dup:
            data.push(data.top());
            break;
          case Opcode.Drop:
            data.pop();
            break;
          case Opcode.Swap: {
            const y = data.pop();
            const x = data.pop();
            data.push(y);
            data.push(x);
            break;
          }
          case Opcode.Push:
            addresses.push(data.pop());
            break;
          case Opcode.Pop:
            data.push(addresses.pop());
            break;
          case Opcode.Jump:
            this.jump(data.pop());
            break;
          case Opcode.Call:
            this.call(data.pop());
            break;
          case Opcode.CallIf: {
            const address = data.pop();
            if (data.pop() !== 0) this.call(address);
            break;
          }
          case Opcode.Return:
            this.ip = addresses.pop();
            break;
          case Opcode.Fetch:
            data.push(this.fetch(data.pop()));
            break;
          case Opcode.Store: {
            const address = data.pop();
            this.write(address, data.pop());
            break;
          }
          case Opcode.Divide:
            this.divide();
            break;
          case Opcode.ReturnIfZero:
            if (data.top() === 0) {
              data.pop();
              this.ip = addresses.pop();
            }
            break;
          case Opcode.Halt:
            return this.stopBefore(opcodes, "halted");
          case Opcode.CountDevices:
            data.push(this.devices.length);
            break;
          case Opcode.QueryDevice: {
            const { version, type } = this.takeDevice();
            data.push(version);
            data.push(type);
            break;
          }
          case Opcode.InvokeDevice:
            this.takeDevice().invoke();
            if (this.isPausing) return this.stopBefore(opcodes, "paused");
            break;
          default:
            this.combine(opcode);
        }
      }
      this.ip++;
      if (addresses.depth === 0) return "returned";
      if (this.ip === this.watched) return "arrived";
    }
    return "out of fuel";
  }

  read(address: number): number {
    if (address < 0 || address >= MEMORY_CELLS) throw outside(address);
    return this.memory[address];
  }

  write(address: number, value: number): void {
    if (address < 0 || address >= MEMORY_CELLS) throw outside(address);
    this.memory[address] = value;
  }

  /** The cells from an address up to the next 0. */
  readString(address: number): number[] {
    const cells = [];
    for (let at = address; this.read(at) !== 0; at++) cells.push(this.read(at));
    return cells;
  }

  /** Stores the cells, and a 0 after them. */
  writeString(address: number, cells: ArrayLike<number>): void {
    for (let i = 0; i < cells.length; i++) this.write(address + i, cells[i]);
    this.write(address + cells.length, 0);
  }

  /** The rest of an unfinished bundle, or else the bundle at `ip`, if all of that is valid. */
  private nextOpcodes(): number {
    const opcodes = this.unfinished ?? this.read(this.ip);
    this.unfinished = undefined;
    if (hasBadOpcode(opcodes)) throw badBundle(opcodes);
    return opcodes;
  }

  private stopBefore(opcodes: number, stop: Stop): Stop {
    this.unfinished = opcodes;
    this.isPausing = false;
    return stop;
  }

  /** `ip` moves on by one when the bundle ends, so it is left one short of the address. */
  private jump(address: number): void {
    this.ip = (address - 1) | 0;
  }

  private call(address: number): void {
    this.addresses.push(this.ip);
    this.jump(address);
  }

  /** A negative address asks a question about the machine. */
  private fetch(address: number): number {
    return address >= 0 ? this.read(address) : this.answer(address);
  }

  private answer(query: number): number {
    if (query === -1) return this.data.depth;
    if (query === -2) return this.addresses.depth;
    if (query === -3) return MEMORY_CELLS;
    if (query === -4) return -2147483647;
    if (query === -5) return 2147483646;
    throw outside(query);
  }

  /** x y - remainder quotient */
  private divide(): void {
    const y = this.data.pop();
    const x = this.data.pop();
    if (y === 0) throw new Trap("division by zero");
    this.data.push(x % y);
    this.data.push(Math.trunc(x / y));
  }

  /** x y - n */
  private combine(opcode: Opcode): void {
    const y = this.data.pop();
    const x = this.data.pop();
    this.data.push(calculate(opcode, x, y));
  }

  /** A slot that has no device stays on the stack, where the host looks for `err:fail`'s. */
  private takeDevice(): Device {
    const slot = this.data.top();
    if (slot < 0 || slot >= this.devices.length) {
      throw new Trap("unknown device", `unknown device ${slot}`);
    }
    return this.devices[this.data.pop()];
  }
}

/** Adding 98 to each byte sets the top bit of any byte above 29, unless it is set already. */
function hasBadOpcode(bundle: number): boolean {
  return ((bundle | (bundle + 0x62626262)) & 0x80808080) !== 0;
}

/** The opcodes that make one value of two. */
function calculate(opcode: Opcode, x: number, y: number): number {
  switch (opcode) {
    case Opcode.Equal:
      return flag(x === y);
    case Opcode.NotEqual:
      return flag(x !== y);
    case Opcode.Less:
      return flag(x < y);
    case Opcode.Greater:
      return flag(x > y);
    case Opcode.Add:
      return (x + y) | 0;
    case Opcode.Subtract:
      return (x - y) | 0;
    case Opcode.Multiply:
      return Math.imul(x, y);
    case Opcode.And:
      return x & y;
    case Opcode.Or:
      return x | y;
    case Opcode.Xor:
      return x ^ y;
    default:
      return shift(x, y);
  }
}

/** JavaScript takes the count modulo 32, where Nga shifts everything out. */
function shift(value: number, count: number): number {
  if (count >= 0) return value >> Math.min(count, 31);
  return count <= -32 ? 0 : value << -count;
}

export function flag(isTrue: boolean): number {
  return isTrue ? -1 : 0;
}

function outside(address: number): Trap {
  return new Trap("bad address", `address ${address} is outside memory`);
}

function badBundle(bundle: number): Trap {
  return new Trap("bad opcode", `invalid opcode in bundle ${bundle}`);
}
