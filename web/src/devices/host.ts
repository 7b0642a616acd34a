// A machine with its world: what every device is given to work with.

import { type Device, Machine, type Stop } from "../machine/machine.ts";
import { type Encoding, encode } from "../machine/text.ts";
import { fail, Trap, type TrapKind } from "../machine/trap.ts";
import type { Place, Report, Task, World } from "./world.ts";

/** How many bundles run before others get a turn: about a hundredth of a second's worth. */
const TURN = 500_000;
/** A run that keeps being interrupted gets new fuel each time, so the clock ends its turn. */
const TURN_MILLISECONDS = 20;
const INTERRUPTIONS_UNTIMED = 64;
/** `err:fail` invokes this slot, which no machine has, with its cause underneath. */
const FAILURE_SLOT = 2000;

/** Thrown to end the program. */
export class Exit extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`the program ended with status ${status}`);
    this.status = status;
  }
}

export class Host {
  readonly machine = new Machine();
  readonly world: World;
  readonly encoding: Encoding;
  /** The xts that the program wants called in place of traps. */
  readonly handlers = new Map<TrapKind, number>();
  /** The line of source that is being run. */
  place: Place = { file: "" };
  /** Whether an error has been reported that did not stop the program. */
  hasErred = false;
  /** What to do when the machine arrives at the watched address. */
  onArrival = () => {};
  /** What to do when a handler takes the place of a run, which has this number. */
  onAbandon = (_run: number) => {};
  /** What a report says between its place and its text. */
  preamble = () => "";
  /** How many runs have begun. */
  runs = 0;
  private errand: Task | undefined;
  private isInHandler = false;
  private interruptions = 0;
  private lastTurn = 0;

  constructor(world: World, encoding: Encoding) {
    this.world = world;
    this.encoding = encoding;
  }

  /** Runs the machine until its code returns, or a device pauses it with no errand to run. */
  *run(): Task<"returned" | "paused"> {
    const run = ++this.runs;
    this.isInHandler = false;
    for (;;) {
      const stop = this.runForOneTurn(run);
      const errand = this.errand;
      this.errand = undefined;
      if (errand) yield* errand;
      else if (stop === "out of fuel") yield* this.giveTurn();
      else if (stop === "arrived") this.onArrival();
      else if (stop === "halted") throw new Exit(0);
      else return stop;
      if (this.isOverdue()) yield* this.giveTurn();
    }
  }

  /** Does work that starts the machine elsewhere, and then lets the running word go on. */
  *aside(work: Task): Task {
    const { machine, place } = this;
    const { ip, unfinished } = machine;
    const addresses = machine.addresses.values();
    yield* work;
    machine.ip = ip;
    machine.unfinished = unfinished;
    machine.addresses.replace(addresses);
    this.place = place;
  }

  /** Lets a device finish its operation with work that may have to wait. */
  defer(errand: Task): void {
    this.errand = errand;
    this.machine.pause();
  }

  report(severity: Report["severity"], text: string, unknownWord?: string): void {
    this.world.report({ severity, place: this.place, text: this.preamble() + text, unknownWord });
  }

  print(bytes: Uint8Array): void {
    for (const byte of bytes) this.world.print(byte);
  }

  /** Takes the address of a string from the stack, and gives the string. */
  popString(): Uint8Array {
    return this.encoding.toBytes(this.machine.readString(this.machine.data.pop()));
  }

  writeString(address: number, text: string | Uint8Array): void {
    const bytes = typeof text === "string" ? encode(text) : text;
    this.machine.writeString(address, this.encoding.toCells(bytes));
  }

  /** If a trap is the work of `err:fail`, gives the address of its cause. */
  ownFailure(trap: Trap): number | undefined {
    const [address, slot] = this.machine.data.values().slice(-2);
    return trap.kind === "unknown device" && slot === FAILURE_SLOT ? address : undefined;
  }

  /** A device that takes the number of an operation from the top of the stack. */
  operations(name: string, operations: Operations): Invoke {
    return () => {
      const number = this.machine.data.pop();
      const operation = operations[number] ?? fail(`the ${name} device has no operation ${number}`);
      operation();
    };
  }

  /** Puts a device in the next slot. Its work costs no fuel, so it is timed instead. */
  attach(device: Device): void {
    const invoke = () => {
      device.invoke();
      if (!this.errand && !this.machine.isPausing && this.isOverdue()) this.defer(this.giveTurn());
    };
    this.machine.devices.push({ ...device, invoke });
  }

  private isOverdue(): boolean {
    const mayLook = ++this.interruptions % INTERRUPTIONS_UNTIMED === 0;
    return mayLook && performance.now() - this.lastTurn > TURN_MILLISECONDS;
  }

  private *giveTurn(): Task {
    yield { for: "turn", isBusy: true };
    this.lastTurn = performance.now();
  }

  private runForOneTurn(run: number): Stop {
    try {
      return this.machine.run(TURN);
    } catch (error) {
      if (!(error instanceof Trap) || !this.startHandler(error)) throw error;
      this.onAbandon(run);
      return "out of fuel";
    }
  }

  /** Abandons the token for the program's handler of a trap, if it has one that may be called. */
  private startHandler(trap: Trap): boolean {
    const handler = this.handlers.get(trap.kind);
    if (!handler || this.isInHandler || this.ownFailure(trap) !== undefined) return false;
    if (trap.kind === "data stack overflow") this.machine.data.replace([]);
    this.machine.start(handler);
    this.isInHandler = true;
    return true;
  }
}

/** What a device does when it is invoked. */
export type Invoke = Device["invoke"];

/** What a device does, by the number of the operation. */
export type Operations = Record<number, (() => void) | undefined>;
