// Runs one of the RETRO tools on an image, and passes on what it says.

import { type Mode, type OpenFile, parseReport, type Report } from "../devices/world.ts";
import { parseImage } from "../machine/image.ts";
import { decode, encode, LF } from "../machine/text.ts";
import type { Dialect } from "../session/dialects.ts";
import { Session } from "../session/session.ts";
import type { Plan } from "./messages.ts";
import { PageFiles, WORLD_NAME } from "./world.ts";

/** A line that a tool prints is cut off after this many bytes. */
const LONGEST_REMARK = 1000;

export interface Seed {
  image: Uint8Array;
  dialect: Dialect;
}

export interface ToolRun {
  name: string;
  script: string;
  seed: Seed;
  arguments: string[];
  /** After so many busy turns the tool is taken to be stuck. */
  mostTurns: number;
}

export interface Observer {
  /** A tool is about to read a source. */
  onOpen(name: string): void;
  onRemark(remark: Report): void;
}

/** A tool has failed, and has said why. */
export class ToolFailure extends Error {}

/** The sources of a plan, and the files that the tools make of them. */
export class Workshop extends PageFiles {
  private readonly observer: Observer;
  private readonly sources: Set<string>;
  private readonly line: number[] = [];
  private hasComplained = false;

  constructor({ kernel, extend }: Plan, observer: Observer) {
    super((byte) => this.hear(byte));
    this.observer = observer;
    this.sources = new Set([...kernel, ...extend].map(({ name }) => name));
    for (const { name, text } of [...kernel, ...extend]) this.replace(encode(name), encode(text));
  }

  override open(path: Uint8Array, mode: Mode): OpenFile {
    if (this.sources.has(decode(path))) this.observer.onOpen(decode(path));
    return super.open(path, mode);
  }

  product(name: string): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.readWhole(encode(name)));
  }

  /** Gives the number of busy turns that the tool took, or throws a `ToolFailure`. */
  run({ name, script, seed, mostTurns, arguments: given }: ToolRun): number {
    const blameTool = (text: string) =>
      this.remark({ severity: "error", place: { file: "" }, text: `${name} ${text}` });
    const session = new Session(parseImage(seed.image), seed.dialect, {
      name: WORLD_NAME,
      files: this,
      arguments: given,
      environment: {},
      print: (byte) => this.hear(byte),
      // Only the first counts, as the rest follow from it. The visitor cannot open a tool's lines.
      report: ({ text }) => this.hasComplained || blameTool(`does not run: ${text}`),
    });
    const task = session.runProgram(name, encode(script));
    let [step, turns] = [task.next(), 0];
    for (; !step.done && turns <= mostTurns; step = task.next()) {
      if (step.value.for !== "turn" || step.value.isBusy) turns++;
    }
    this.hear(LF);
    if (step.done && step.value === 0) return turns;
    if (!step.done) blameTool("seems never to end");
    else if (!this.hasComplained) blameTool(`ended with status ${step.value}`);
    throw new ToolFailure();
  }

  private hear(byte: number): void {
    if (byte !== LF && this.line.length < LONGEST_REMARK) this.line.push(byte);
    if (byte !== LF || this.line.length === 0) return;
    // The page has no command line, so advice about flags is left out.
    const text = decode(Uint8Array.from(this.line.splice(0))).replace(/; --\w+ .*/, "");
    this.remark(parseReport(text, (file) => this.sources.has(file)));
  }

  private remark(remark: Report): void {
    this.hasComplained ||= remark.severity === "error";
    this.observer.onRemark(remark);
  }
}
