// One image on one machine, running source after source and reporting what goes wrong.

import { Input } from "../devices/console.ts";
import { FloatStacks } from "../devices/floats.ts";
import { Handles } from "../devices/handles.ts";
import { Exit, Host } from "../devices/host.ts";
import type { Task, World } from "../devices/world.ts";
import { HEAP, HEAP_START } from "../machine/image.ts";
import { JUMP, type Machine } from "../machine/machine.ts";
import { decode, encode, quote } from "../machine/text.ts";
import { Trap } from "../machine/trap.ts";
import { damageNotes } from "./damage.ts";
import { type Dialect, encodingOf } from "./dialects.ts";
import { equip } from "./equipment.ts";
import type { Feeder } from "./feeder.ts";
import { type Front, frontOf, isCompiling } from "./front.ts";
import { LineFeeder } from "./lines.ts";
import { BadSource, type Source } from "./source.ts";
import { Abort, TokenFeeder } from "./tokens.ts";

const ERRED = 1;
export const FAILED = 2;

/** How a piece of source ended. */
export type Outcome = { how: "done" | "failed" } | { how: "exited"; status: number };

export class Session {
  readonly dialect: Dialect;
  readonly front: Front;
  readonly floatStacks = new FloatStacks();
  private readonly host: Host;
  private readonly feeder: Feeder;
  private readonly handles = new Handles();
  private readonly input = new Input();
  /** The image as it was loaded. */
  private readonly shipped: Int32Array;
  private hasStarted = false;

  /** Throws a `BadImage` if the cells are not an image that can be run. */
  constructor(image: Int32Array, dialect: Dialect, world: World) {
    this.dialect = dialect;
    const host = new Host(world, encodingOf(dialect));
    host.machine.memory.set(image);
    this.host = host;
    this.shipped = image;
    this.front = frontOf(host.machine.memory);

    const { front, input, handles, floatStacks } = this;
    const feeder =
      dialect.feeding === "lines"
        ? new LineFeeder(host, front, input, dialect)
        : new TokenFeeder(host, front, dialect);
    this.feeder = feeder;
    equip(
      { host, feeder, input, handles, floatStacks, rescuer: () => this.rescuer() },
      dialect.slots,
    );
    host.machine.watched = front.notFound;
    host.onArrival = () => this.reportUnknownWord();
    host.onAbandon = (run) => handles.closeGuarded(run);
  }

  get machine(): Machine {
    return this.host.machine;
  }

  get isCompiling(): boolean {
    return isCompiling(this.machine.memory, this.front);
  }

  /** Runs a source. Whatever the outcome, the session can go on to run another. */
  *run(source: Source): Task<Outcome> {
    try {
      yield* this.feed(source);
      this.reportLateErrors();
      return { how: "done" };
    } catch (error) {
      const outcome = this.explain(error);
      this.recover();
      return outcome;
    }
  }

  /** Runs a source as a whole program, and gives its exit status. */
  *runProgram(name: string, bytes: Uint8Array): Task<number> {
    const kind = this.dialect.isFenced ? "fenced" : "plain";
    let outcome: Outcome;
    let closing: Outcome;
    try {
      outcome = yield* this.run({ name, bytes, kind });
      if (outcome.how === "done") this.remarkOnEnd(name);
    } finally {
      closing = this.attempt(() => this.handles.closeAll());
    }
    if (outcome.how === "failed" || closing.how === "failed") return FAILED;
    if (outcome.how === "exited" && outcome.status !== 0) return outcome.status;
    return this.host.hasErred ? ERRED : 0;
  }

  warnOfOpenDefinition(file: string): void {
    this.host.place = { file };
    if (this.isCompiling) this.host.report("warning", "a definition is never closed");
  }

  /** Empties the stacks and leaves any open definition, after a run was cut short. */
  recover(): void {
    this.input.replace();
    this.tidy(0, 0);
  }

  /** An image's own listener goes on after a trap, within the sources that have started it. */
  private rescuer(): (trap: Trap) => void {
    const { place, runs } = this.host;
    const { depth } = this.feeder;
    return (trap) => {
      const isIncluded = this.feeder.depth > depth;
      this.reportTrap(trap, isIncluded ? this.feeder.culprit : this.textAt(this.front.tib.start));
      this.host.hasErred = true;
      this.host.place = place;
      this.tidy(depth, runs + 1);
    };
  }

  private tidy(depth: number, firstRun: number): void {
    this.feeder.reset(depth);
    this.feeder.takeErrors();
    this.attempt(() => this.handles.closeGuarded(firstRun));
    this.machine.data.replace([]);
    this.floatStacks.clear();
    if (this.front.compiler !== undefined) this.machine.memory[this.front.compiler] = 0;
  }

  private *feed(source: Source): Task {
    this.host.place = { file: source.name };
    const { loadHook } = this.dialect;
    const hook = this.hasStarted || loadHook === null ? 0 : this.machine.memory[loadHook];
    this.hasStarted = true;
    if (hook !== 0) {
      this.machine.start(hook);
      yield* this.host.run();
    }
    yield* this.feeder.feed(source);
  }

  /** Speaks of what a program has left behind. */
  private remarkOnEnd(name: string): void {
    this.host.place = { file: name };
    const values = this.machine.data.values();
    if (this.isCompiling) {
      this.warnOfOpenDefinition(name);
    } else if (values.length > 0 && this.dialect.leftovers === "warned") {
      this.host.report("warning", `left on the stack: ${values.join(" ")}`);
    } else if (values.length > 0 && this.dialect.leftovers === "printed") {
      const top = `[ TOS: ${values.pop()} ]`;
      this.host.print(encode(`\nStack: ${[...values, top].join(" ")}\n`));
    }
  }

  private attempt(work: () => void): Outcome {
    try {
      work();
      return { how: "done" };
    } catch (error) {
      return this.explain(error);
    }
  }

  private explain(error: unknown): Outcome {
    if (error instanceof Exit || error instanceof Abort) this.reportLateErrors();
    if (error instanceof Exit) return { how: "exited", status: error.status };
    if (error instanceof Abort) return { how: "done" };
    if (error instanceof BadSource) {
      this.host.world.report({ severity: "error", place: error.place, text: error.message });
    } else if (error instanceof Trap) {
      this.reportTrap(error, this.feeder.culprit);
    } else {
      throw error;
    }
    return { how: "failed" };
  }

  /** Tells whether there were any. */
  private reportLateErrors(): boolean {
    const errors = this.feeder.takeErrors();
    for (const error of errors) this.host.world.report(error);
    this.host.hasErred ||= errors.length > 0;
    return errors.length > 0;
  }

  /** A quotation that was left open is reported in place of the trap that it has led to. */
  private reportTrap(trap: Trap, culprit: string | undefined): void {
    if (this.reportLateErrors()) return;
    const cause = this.causeOf(trap);
    const name = culprit ? quote(culprit) : "";
    const headline = cause.startsWith(name) ? cause : `${name}: ${cause}`;
    const notes = damageNotes(cause, this.machine, this.shipped, this.dialect);
    this.host.report("error", [headline, ...notes].join("\n  "));
  }

  /** The cause of a trap, as the program's author would put it. */
  private causeOf(trap: Trap): string {
    const { memory } = this.machine;
    if (trap.kind === "bad address" && memory[HEAP] >= memory.length) return "out of memory";
    const address = this.host.ownFailure(trap);
    return (address !== undefined && this.textAt(address)) || trap.message;
  }

  private reportUnknownWord(): void {
    const { memory } = this.machine;
    const { notFound, tib } = this.front;
    const target = memory[notFound + 1];
    const isHooked = memory[notFound] === JUMP && target !== notFound + 2 && target >= HEAP_START;
    if (isHooked && this.dialect.hooksNotFound) return;
    const word = this.textAt(tib.start);
    const lacksPrefix = this.dialect.hasNumberPrefix && /^-?\d+$/.test(word);
    const hint = lacksPrefix ? `; a number is written ${quote(`#${word}`)}` : "";
    this.host.hasErred ||= this.dialect.unknownWordIsError;
    this.host.report("error", `unknown word ${quote(word)}${hint}`, word);
  }

  /** The start of the string at an address, which may be any number. */
  private textAt(address: number): string {
    const LONGEST = 4096;
    const cells = this.machine.memory.subarray(Math.max(address, 0), address + LONGEST);
    const end = cells.indexOf(0);
    return decode(this.host.encoding.toBytes(end < 0 ? cells : cells.subarray(0, end)));
  }
}
