// Feeds source to an image that has no reader of its own, a token at a time.

import type { Host, Invoke } from "../devices/host.ts";
import type { Script } from "../devices/scripting.ts";
import { causeOf, type Report, type Task } from "../devices/world.ts";
import { DICTIONARY } from "../machine/image.ts";
import { decode, encode, quote } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import type { Dialect } from "./dialects.ts";
import type { Feeder } from "./feeder.ts";
import { type Front, isCompiling } from "./front.ts";
import { codeOf, type Line, type Source, tokensOf } from "./source.ts";
import { Unclosed } from "./unclosed.ts";

const DEEPEST_INCLUDE = 64;

/** Thrown to leave every file that is being read, which is no error. */
export class Abort extends Error {}

/** How far a source has been read. */
interface Reading {
  source: Source;
  /** The lines and the tokens that are still to come, with the next one last. */
  lines: Line[];
  tokens: Uint8Array[];
  line?: Line;
  token?: Uint8Array;
}

export class TokenFeeder implements Feeder, Script {
  name = "";
  readonly script = this;
  private readonly host: Host;
  private readonly front: Front;
  /** Whether a program can take over by defining a word named `interpret`. */
  private readonly followsInterpret: boolean;
  /** The sources that include each other, with the innermost last. */
  private readonly readings: Reading[] = [];
  private readonly unclosed: Unclosed;
  private interpret: number;
  /** The newest header when `interpret` was last looked up. */
  private searchedFrom = 0;

  constructor(host: Host, front: Front, { followsInterpret }: Dialect) {
    this.host = host;
    this.front = front;
    this.followsInterpret = followsInterpret;
    this.unclosed = new Unclosed(host, front);
    this.interpret = front.interpret;
  }

  get culprit(): string | undefined {
    const token = this.readings.at(-1)?.token;
    return token && decode(token);
  }

  get currentFile(): string {
    const source = this.readings.at(-1)?.source;
    return !source || source.kind === "typed" ? "" : source.name;
  }

  get currentLine(): Uint8Array {
    return this.readings.at(-1)?.line?.bytes ?? new Uint8Array();
  }

  keyboard(forPrograms: Invoke): Invoke {
    return forPrograms;
  }

  *feed(source: Source): Task {
    const { host } = this;
    if (this.readings.length === 0 && source.kind !== "typed") this.name = source.name;
    const code = codeOf(source, (place, text) => {
      host.world.report({ severity: "warning", place, text });
    });
    const reading: Reading = { source, lines: code.reverse(), tokens: [] };
    this.readings.push(reading);
    for (let line = reading.lines.pop(); line; line = reading.lines.pop()) {
      host.place = { file: source.name, line: source.kind === "typed" ? undefined : line.number };
      reading.line = line;
      reading.tokens = tokensOf(line.bytes).reverse();
      for (let token = reading.tokens.pop(); token; token = reading.tokens.pop()) {
        reading.token = token;
        yield* this.feedToken(token);
      }
      yield { for: "turn" };
    }
    this.readings.pop();
  }

  get depth(): number {
    return this.readings.length;
  }

  reset(depth: number): void {
    this.readings.splice(depth);
  }

  takeErrors(): Report[] {
    return this.unclosed.takeErrors();
  }

  /** Runs a file in the middle of a word, and then lets that word go on. */
  *include(path: Uint8Array, isFenced: boolean): Task {
    if (this.readings.length >= DEEPEST_INCLUDE) {
      fail(`files include each other more than ${DEEPEST_INCLUDE} deep`);
    }
    const found = this.locate(path);
    const kind = isFenced ? "fenced" : "plain";
    yield* this.host.aside(this.feed({ name: decode(found), bytes: this.read(found), kind }));
  }

  skipRestOfLine(): void {
    this.readings.at(-1)?.tokens.splice(0);
  }

  leaveFileAfterLine(): void {
    this.readings.at(-1)?.lines.splice(0);
  }

  abort(): never {
    throw new Abort();
  }

  /** A file that is missing from the working folder may lie beside the one being read. */
  private locate(path: Uint8Array): Uint8Array {
    const isMissing = (it: Uint8Array) => this.host.world.files.measure(it) === -1;
    const beside = Uint8Array.of(...encode(this.currentFile.replace(/[^/]*$/, "")), ...path);
    return !decode(path).startsWith("/") && isMissing(path) && !isMissing(beside) ? beside : path;
  }

  private read(path: Uint8Array): Uint8Array {
    try {
      return this.host.world.files.readWhole(path);
    } catch (error) {
      return fail(`cannot read ${quote(decode(path))}: ${causeOf(error)}`);
    }
  }

  private *feedToken(token: Uint8Array): Task {
    const { machine, encoding } = this.host;
    const { tib } = this.front;
    const cells = encoding.toCells(token);
    if (cells.length > tib.room) fail(`token too long: the limit is ${tib.room} characters`);
    machine.writeString(tib.start, cells);
    this.unclosed.before(token);
    machine.data.push(tib.start);
    machine.start(this.entry());
    yield* this.host.run();
    this.unclosed.after(token);
  }

  /** A new `interpret` takes over once its definition has ended. */
  private entry(): number {
    const { memory } = this.host.machine;
    const hasNewWords = memory[DICTIONARY] !== this.searchedFrom;
    if (this.followsInterpret && hasNewWords && !isCompiling(memory, this.front)) {
      this.searchedFrom = memory[DICTIONARY];
      this.interpret = this.front.dictionary.find("interpret") ?? this.front.interpret;
    }
    return this.interpret;
  }
}
