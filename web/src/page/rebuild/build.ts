// One run of the stages in a worker, and all that has come of it so far.

import type { Report } from "../../devices/world.ts";
import type { Layout } from "../../survey/layout.ts";
import type { Plan, RebuildRequest, RebuildUpdate } from "../../worker/messages.ts";
import { type Helper, startWorker } from "../workers.ts";
import { type Edit, editsIn } from "./edits.ts";
import { type HashedStage, type Hashes, judge, type Verdict, withHashes } from "./stages.ts";

export class Build {
  /** The sources as they were when it started. */
  readonly plan: Plan;
  readonly stages: HashedStage[] = [];
  readonly remarks: Report[] = [];
  layout: Layout | undefined;
  progress = { fraction: 0, file: "" };
  state: "running" | "stopped" | "failed" | "done" = "running";
  private readonly original: Plan;
  private readonly worker: Helper<RebuildRequest>;
  private readonly onChange: () => void;

  constructor(request: RebuildRequest, onChange: () => void) {
    this.plan = request.plan;
    this.original = request.original;
    this.onChange = onChange;
    this.worker = startWorker<RebuildRequest, RebuildUpdate>(
      (update) => this.take(update),
      (text) => {
        this.remarks.push({ severity: "error", place: { file: "" }, text });
        this.end("failed");
      },
    );
    this.worker.send(request);
  }

  stop(): void {
    if (this.state === "running") this.end("stopped");
  }

  isOf(plan: Plan): boolean {
    const [mine, other] = [this.plan, plan].map(({ kernel, extend }) => [...kernel, ...extend]);
    return mine.every(({ text }, i) => text === other[i].text);
  }

  verdict(golden: Hashes): Verdict {
    switch (this.state) {
      case "running":
        return { tone: "plain", text: `Building stage ${Math.min(this.stages.length + 1, 2)}` };
      case "stopped":
        return { tone: "plain", text: "Stopped." };
      case "failed":
        return this.stages.length === 0
          ? { tone: "bad", text: "Stage 1 failed: the sources do not build." }
          : { tone: "bad", text: "Stage 2 failed: the tools do not work on the new image." };
      case "done":
        return judge(golden, this.stages, !this.isOf(this.original), this.remarks.length > 0);
    }
  }

  /**
   * The edits that may have caused a fault, unless a remark points at one already. A fault of
   * stage 1 cannot come from a line that had not been read yet.
   */
  suspects(): Edit[] {
    const edits = editsIn(this.plan, this.original);
    const isAtEdit = ({ place: { file, line = 0 } }: Report) =>
      edits.some((it) => it.file === file && it.line <= line && line <= it.lastLine);
    const fault = this.remarks.find(({ severity }) => severity === "error");
    if (fault ? isAtEdit(fault) : this.remarks.some(isAtEdit)) return [];
    const names = [...this.plan.kernel, ...this.plan.extend].map(({ name }) => name);
    const { file = "", line = Number.POSITIVE_INFINITY } = fault?.place ?? {};
    if (this.stages.length > 0 || !this.plan.extend.some(({ name }) => name === file)) return edits;
    const earlier = edits.filter((it) =>
      it.file === file ? it.line <= line : names.indexOf(it.file) < names.indexOf(file),
    );
    return earlier.length > 0 ? earlier : edits;
  }

  private take(update: RebuildUpdate): void {
    if (update.is === "progress") this.progress = update;
    else if (update.is === "remark") this.remarks.push(update.remark);
    else if (update.is === "stage") this.stages.push(withHashes(update.stage));
    else if (update.is === "layout") this.layout = update.layout;
    if (update.is === "end") this.end(update.hasFailed ? "failed" : "done");
    else this.onChange();
  }

  private end(state: Build["state"]): void {
    this.worker.end();
    this.state = state;
    this.onChange();
  }
}
