// Rebuild: runs the stages in a worker, and shows what they made.

import { BadImage, cellsOf } from "../../machine/image.ts";
import type { RebuildRequest, RebuildUpdate } from "../../worker/messages.ts";
import { type DialectData, goldenImage, type SiteData } from "../data.ts";
import { byId, element, linkButton } from "../dom.ts";
import { type Helper, startWorker } from "../workers.ts";
import { compare } from "./compare.ts";
import { LAYOUTS } from "./layout.ts";
import { MemoryMap } from "./map.ts";
import { Sources } from "./sources.ts";
import {
  type HashedStage,
  judge,
  shortHash,
  showStages,
  type Verdict,
  withHashes,
} from "./stages.ts";

export class RebuildView {
  private readonly button = byId("rebuild", HTMLButtonElement);
  private readonly progress = byId("progress", HTMLProgressElement);
  private readonly reading = byId("reading", HTMLElement);
  private readonly remarks = byId("remarks", HTMLElement);
  private readonly download = byId("download", HTMLAnchorElement);
  private readonly data: SiteData;
  private readonly sources: Sources;
  private readonly map: MemoryMap;
  private dialect: DialectData;
  private worker: Helper<RebuildRequest> | undefined;
  private stages: HashedStage[] = [];

  constructor(
    data: SiteData,
    dialect: DialectData,
    use: (image: Uint8Array, hash: string) => void,
  ) {
    this.data = data;
    this.dialect = dialect;
    this.sources = new Sources(data.sources, dialect, () => this.start());
    this.map = new MemoryMap((name) => this.sources.showWord(name));
    this.button.addEventListener("click", () => (this.worker ? this.stop() : this.start()));
    byId("use", HTMLButtonElement).addEventListener("click", () => {
      const stage = this.stages.at(-1);
      if (stage) use(stage.image, shortHash(stage.hashes.image));
    });
    addEventListener("beforeunload", (event) => {
      if (this.sources.hasAnyEdits) event.preventDefault();
    });
    this.reset();
  }

  setDialect(dialect: DialectData): void {
    this.dialect = dialect;
    this.sources.setDialect(dialect);
    this.reset();
  }

  stop(): void {
    if (this.worker) this.end({ tone: "plain", text: "Stopped." });
  }

  private reset(): void {
    this.stages = [];
    this.remarks.replaceChildren();
    this.progress.value = 0;
    this.end({ tone: "plain", text: "Nothing has been built yet." });
    this.showResults();
  }

  private start(): void {
    this.reset();
    const { dialects, tools } = this.data;
    const carrier = dialects.find(({ name }) => name === this.dialect.carrier);
    const { isEdited } = this.sources;
    this.worker = startWorker<RebuildRequest, RebuildUpdate>(
      (update) => this.show(update, isEdited),
      (cause) => this.end({ tone: "bad", text: `The rebuild has failed: ${cause}` }),
    );
    this.worker.send({
      do: "rebuild",
      tools,
      plan: this.sources.editedPlan(),
      seed: goldenImage(carrier ?? this.dialect),
      carrier: carrier && this.sources.originalPlan(carrier),
    });
    this.button.textContent = "Stop";
    this.showVerdict({ tone: "plain", text: "Building stage 1" });
  }

  private show(update: RebuildUpdate, isEdited: boolean): void {
    switch (update.is) {
      case "progress":
        this.progress.value = update.fraction;
        this.reading.textContent = update.file.split("/").slice(-2).join("/");
        break;
      case "remark":
        this.remarks.append(this.renderRemark(update.text));
        break;
      case "stage":
        this.stages.push(withHashes(update.stage));
        this.showResults();
        this.showVerdict({ tone: "plain", text: "Building stage 2" });
        break;
      case "end":
        if (!update.hasFailed) this.progress.value = 1;
        this.end(
          update.hasFailed ? this.failure : judge(this.dialect.hashes, this.stages, isEdited),
        );
        break;
    }
  }

  private get failure(): Verdict {
    const text =
      this.stages.length === 0
        ? "Stage 1 failed: the sources do not build."
        : "Stage 2 failed: the tools do not work on the new image.";
    return { tone: "bad", text };
  }

  private end(verdict: Verdict): void {
    this.worker?.end();
    this.worker = undefined;
    this.button.textContent = "Rebuild";
    this.reading.textContent = "";
    this.showVerdict(verdict);
  }

  private showVerdict({ tone, text }: Verdict): void {
    Object.assign(byId("verdict", HTMLElement), { className: tone, textContent: text });
  }

  /** A remark that starts with a place in the sources links to it. */
  private renderRemark(text: string): HTMLElement {
    const [place, file, line] = /^([^:]+):(\d+)/.exec(text) ?? [];
    if (!place || !this.sources.has(file)) return element("li", "", text);
    const link = linkButton(place, () => this.sources.showLine(file, Number(line)));
    return element("li", "", link, text.slice(place.length));
  }

  private showResults(): void {
    const built = this.stages.at(-1)?.image;
    showStages(this.dialect, this.stages);
    this.showMap(built);
    byId("products", HTMLElement).hidden = !built;
    URL.revokeObjectURL(this.download.href);
    const type = "application/octet-stream";
    if (built) this.download.href = URL.createObjectURL(new Blob([built], { type }));
  }

  private showMap(built: Uint8Array | undefined): void {
    const layoutOf = (image: Uint8Array) => LAYOUTS[this.dialect.extension](cellsOf(image));
    const golden = layoutOf(goldenImage(this.dialect));
    try {
      const layout = built ? layoutOf(built) : golden;
      this.map.show(layout, built && compare(golden, layout));
    } catch (error) {
      if (!(error instanceof BadImage)) throw error;
      this.map.showNothing(`There is no map, because ${error.message}.`);
    }
  }
}
