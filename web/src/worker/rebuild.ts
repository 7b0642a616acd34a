// Stages 1 and 2: the RETRO tools build an image, and then build it again on that image.

import { causeOf, describeReport, type Report } from "../devices/world.ts";
import { BadImage, cellsOf } from "../machine/image.ts";
import { decode, quote } from "../machine/text.ts";
import { Trap } from "../machine/trap.ts";
import { BadSource } from "../session/source.ts";
import { layoutOf } from "../survey/layout.ts";
import { codeIn, routinesOf } from "../survey/passages.ts";
import { EndlessLoop, type OpenDefinition, Rehearsal } from "../survey/rehearsal.ts";
import type { Plan, RebuildRequest, RebuildUpdate } from "./messages.ts";
import { type Observer, type Seed, ToolFailure, Workshop } from "./tools.ts";

const MOST_REMARKS = 50;
/** A tool that takes this many times as long in stage 2 as in stage 1 is taken to be stuck. */
const MOST_SLOWDOWN = 10;

/** Extend tells where an open definition shows. The rehearsal has told where it begins. */
const OPEN_DEFINITION = /is still open; end it|is never closed, so the image/;

type Tool = keyof RebuildRequest["tools"];

class Rebuild implements Observer {
  private readonly request: RebuildRequest;
  private readonly post: (update: RebuildUpdate) => void;
  /** What the tools of stage 1 run on. */
  private readonly seed: Seed;
  /** Progress is measured in characters of source. */
  private readonly total: number;
  private done = 0;
  private unread = new Map<string, number>();
  private readonly remarks = new Set<string>();
  private hasOpenDefinition = false;
  private readonly turnsOfStage1 = new Map<Tool, number>();

  constructor(request: RebuildRequest, post: (update: RebuildUpdate) => void) {
    this.request = request;
    this.post = post;
    const { plan, carrier } = request;
    const runner = carrier ?? request;
    this.seed = { image: runner.golden, dialect: runner.plan.dialect };
    this.total = 2 * sizeOf(plan) + (carrier ? sizeOf(carrier.plan) : 0);
  }

  survey(): void {
    const { plan, golden } = this.request;
    const kernel = this.assemble(this.workshopOf(plan), plan, this.seed);
    this.map(golden, this.rehearse(kernel));
  }

  /** Stage 2's tools run on what stage 1's made: the image itself, or their rebuilt carrier. */
  rebuild(): void {
    const { plan, carrier } = this.request;
    const first = this.stage1();
    const start = performance.now();
    const image = carrier ? this.build(carrier.plan, this.seed).image : first;
    const second = this.build(plan, { ...this.seed, image });
    this.post({ is: "stage", stage: { ...second, seconds: secondsSince(start) } });
  }

  onOpen(file: string): void {
    this.post({ is: "progress", file, fraction: this.done / this.total });
    this.done += this.unread.get(file) ?? 0;
    this.unread.delete(file);
  }

  /** Both stages say the same of the same sources, so a remark is passed on only once. */
  onRemark(remark: Report): void {
    const text = describeReport(remark);
    if (this.hasOpenDefinition && OPEN_DEFINITION.test(text)) return;
    if (this.remarks.has(text) || this.remarks.size >= MOST_REMARKS) return;
    this.remarks.add(text);
    this.post({ is: "remark", remark });
  }

  private stage1(): Uint8Array {
    const { plan } = this.request;
    const start = performance.now();
    const workshop = this.workshopOf(plan);
    const kernel = this.assemble(workshop, plan, this.seed);
    const rehearsal = this.rehearse(kernel);
    const image = this.extend(workshop, plan, this.seed);
    this.post({ is: "stage", stage: { kernel, image, seconds: secondsSince(start) } });
    this.map(image, rehearsal);
    return image;
  }

  private build(plan: Plan, seed: Seed) {
    const workshop = this.workshopOf(plan);
    const kernel = this.assemble(workshop, plan, seed);
    return { kernel, image: this.extend(workshop, plan, seed) };
  }

  private workshopOf(plan: Plan): Workshop {
    const sources = [...plan.kernel, ...plan.extend];
    this.unread = new Map(sources.map(({ name, text }) => [name, text.length]));
    return new Workshop(plan, this);
  }

  private assemble(workshop: Workshop, plan: Plan, seed: Seed): Uint8Array<ArrayBuffer> {
    this.runTool(workshop, "muri", seed, ["kernel", ...plan.kernel.map(({ name }) => name)]);
    return workshop.product("kernel");
  }

  private extend(workshop: Workshop, plan: Plan, seed: Seed): Uint8Array<ArrayBuffer> {
    const names = plan.extend.map(({ name }) => name);
    this.runTool(workshop, "extend", seed, ["ngaImage", "kernel", ...names]);
    return workshop.product("ngaImage");
  }

  /** Only a seed that holds the visitor's edits can make a tool loop. */
  private runTool(workshop: Workshop, tool: Tool, seed: Seed, given: string[]): void {
    const before = this.request.carrier ? undefined : this.turnsOfStage1.get(tool);
    const turns = workshop.run({
      name: `${tool}.retro`,
      script: this.request.tools[tool],
      seed,
      arguments: given,
      mostTurns: MOST_SLOWDOWN * ((before ?? Number.POSITIVE_INFINITY) + 1),
    });
    this.turnsOfStage1.set(tool, turns);
  }

  /** Gives nothing if the sources have a fault, which extend is left to put in words. */
  private rehearse(kernel: Uint8Array): Rehearsal | undefined {
    const { plan } = this.request;
    let rehearsal: Rehearsal | undefined;
    try {
      rehearsal = new Rehearsal(cellsOf(kernel), plan.dialect);
      for (const file of plan.extend) rehearsal.feed(file);
      return rehearsal;
    } catch (error) {
      if ([Trap, BadImage, BadSource].some((kind) => error instanceof kind)) return undefined;
      throw error;
    } finally {
      this.warnOf(rehearsal?.openDefinitions ?? []);
    }
  }

  /** A Forth may let one definition run on into the next, so only the visitor's own are named. */
  private warnOf(definitions: OpenDefinition[]): void {
    for (const { name, place, text } of definitions) {
      const original = this.request.original.extend.find((file) => file.name === place.file);
      const lines = original ? codeIn(original).map(({ bytes }) => `${decode(bytes)}\n`) : [];
      if (
        lines
          .filter((line) => line.trim() !== "")
          .join("")
          .includes(text)
      )
        continue;
      const cause = name ? `${quote(name)} has no \`;\`` : "a `[` is never closed";
      const warning = `${cause}, so it runs on into the code after it`;
      this.hasOpenDefinition = true;
      this.onRemark({ severity: "warning", place, text: warning });
    }
  }

  private map(image: Uint8Array, rehearsal: Rehearsal | undefined): void {
    if (!rehearsal) return;
    const { kernel, dialect } = this.request.plan;
    const layout = layoutOf(cellsOf(image), routinesOf(kernel), rehearsal, dialect);
    this.post({ is: "layout", layout });
  }
}

function sizeOf({ kernel, extend }: Plan): number {
  return [...kernel, ...extend].reduce((sum, { text }) => sum + text.length, 0);
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

export function rebuild(request: RebuildRequest, post: (update: RebuildUpdate) => void): void {
  const work = new Rebuild(request, post);
  try {
    work[request.do]();
    post({ is: "end", hasFailed: false });
  } catch (error) {
    const place = error instanceof EndlessLoop ? error.place : { file: "" };
    const isExplained = error instanceof ToolFailure;
    if (!isExplained) work.onRemark({ severity: "error", place, text: causeOf(error) });
    post({ is: "end", hasFailed: true });
  }
}
