// Stages 1 and 2: the RETRO tools build an image, and then build it again on that image.

import { causeOf, describeReport, type Mode, type OpenFile } from "../devices/world.ts";
import { parseImage } from "../machine/image.ts";
import { decode, encode, LF } from "../machine/text.ts";
import { Session } from "../session/session.ts";
import type { Plan, RebuildRequest, RebuildUpdate, Stage } from "./messages.ts";
import { PageFiles, WORLD_NAME } from "./world.ts";

/** A tool's remarks are cut off after this many lines, and a line after this many bytes. */
const MOST_REMARKS = 50;
const LONGEST_REMARK = 1000;

/** The files of one build, which tell whenever a tool opens one. */
class WatchedFiles extends PageFiles {
  onOpen = (_name: string) => {};

  override open(path: Uint8Array, mode: Mode): OpenFile {
    this.onOpen(decode(path));
    return super.open(path, mode);
  }
}

class Rebuild {
  private readonly request: RebuildRequest;
  private readonly post: (update: RebuildUpdate) => void;
  /** Progress is measured in characters of source. */
  private readonly total: number;
  private done = 0;
  private readonly line: number[] = [];
  private readonly remarks = new Set<string>();

  constructor(request: RebuildRequest, post: (update: RebuildUpdate) => void) {
    this.request = request;
    this.post = post;
    const { plan, carrier } = request;
    this.total = 2 * sizeOf(plan) + (carrier ? sizeOf(carrier) : 0);
  }

  /** Stage 2's tools run on what stage 1's made: the image itself, or their rebuilt carrier. */
  run(): void {
    const { plan, seed, carrier } = this.request;
    const first = this.stage(() => this.build(plan, seed));
    this.stage(() => this.build(plan, carrier ? this.build(carrier, seed).image : first.image));
  }

  /** Both stages say the same of the same sources, so a remark is passed on only once. */
  private remark(text: string): void {
    if (this.remarks.has(text) || this.remarks.size >= MOST_REMARKS) return;
    this.remarks.add(text);
    this.post({ is: "remark", text });
  }

  private stage(build: () => Omit<Stage, "seconds">): Stage {
    const start = performance.now();
    const stage = { ...build(), seconds: (performance.now() - start) / 1000 };
    this.post({ is: "stage", stage });
    return stage;
  }

  private build(plan: Plan, seed: Uint8Array): Omit<Stage, "seconds"> {
    const files = this.filesOf(plan);
    const [kernelFiles, extendFiles] = [plan.kernel, plan.extend].map((sources) =>
      sources.map(({ name }) => name),
    );
    this.runTool("muri", seed, files, ["kernel", ...kernelFiles]);
    this.runTool("extend", seed, files, ["ngaImage", "kernel", ...extendFiles]);
    const read = (name: string) => new Uint8Array(files.readWhole(encode(name)));
    return { kernel: read("kernel"), image: read("ngaImage") };
  }

  private filesOf(plan: Plan): PageFiles {
    const files = new WatchedFiles((byte) => this.print(byte));
    const unread = new Map<string, number>();
    for (const { name, text } of [...plan.kernel, ...plan.extend]) {
      files.replace(encode(name), encode(text));
      unread.set(name, text.length);
    }
    files.onOpen = (file) => {
      const size = unread.get(file);
      if (size === undefined) return;
      unread.delete(file);
      this.post({ is: "progress", file, fraction: this.done / this.total });
      this.done += size;
    };
    return files;
  }

  private runTool(tool: "muri" | "extend", seed: Uint8Array, files: PageFiles, given: string[]) {
    const name = `${tool}.retro`;
    const session = new Session(parseImage(seed), {
      name: WORLD_NAME,
      files,
      arguments: given,
      environment: {},
      print: (byte) => this.print(byte),
      report: (report) => this.remark(describeReport(report)),
    });
    const task = session.runProgram(name, encode(this.request.tools[tool]));
    let step = task.next();
    while (!step.done) step = task.next();
    this.print(LF);
    if (step.value !== 0) throw new Error(`${name} ended with status ${step.value}.`);
  }

  private print(byte: number): void {
    if (byte !== LF && this.line.length < LONGEST_REMARK) this.line.push(byte);
    if (byte === LF && this.line.length > 0) {
      this.remark(decode(Uint8Array.from(this.line.splice(0))));
    }
  }
}

function sizeOf({ kernel, extend }: Plan): number {
  return [...kernel, ...extend].reduce((sum, { text }) => sum + text.length, 0);
}

export function rebuild(request: RebuildRequest, post: (update: RebuildUpdate) => void): void {
  try {
    new Rebuild(request, post).run();
    post({ is: "end", hasFailed: false });
  } catch (error) {
    post({ is: "remark", text: causeOf(error) });
    post({ is: "end", hasFailed: true });
  }
}
