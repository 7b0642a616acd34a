// Rebuild: the sources, beside what the last build of their dialect has made.

import type { Place } from "../../devices/world.ts";
import type { Layout } from "../../survey/layout.ts";
import type { RebuildRequest } from "../../worker/messages.ts";
import { type DialectData, goldenImage, type SiteData } from "../data.ts";
import { byId } from "../dom.ts";
import { hintFor } from "../hints.ts";
import type { OwnImage } from "../try/view.ts";
import { Build } from "./build.ts";
import { compare } from "./compare.ts";
import { MemoryMap } from "./map.ts";
import { showRemarks } from "./remarks.ts";
import { Sources } from "./sources.ts";
import { shortHash, showStages, type Verdict } from "./stages.ts";

const UNBUILT: Verdict = { tone: "plain", text: "Nothing has been built yet." };
const STALE: Verdict = {
  tone: "stale",
  text: "This result is out of date: the sources have changed since. Rebuild to check them.",
};

export class RebuildView {
  private readonly button = byId("rebuild", HTMLButtonElement);
  private readonly download = byId("download", HTMLAnchorElement);
  private readonly data: SiteData;
  private readonly sources: Sources;
  private readonly map = new MemoryMap();
  /** The last build of each dialect, and the survey of its golden image. */
  private readonly builds = new Map<DialectData, Build>();
  private readonly surveys = new Map<DialectData, Build>();
  private dialect: DialectData;
  /** The layouts that the map shows, and the image that the link downloads. */
  private mapped: (Layout | undefined)[] = [];
  private offered: Uint8Array<ArrayBuffer> | undefined;

  constructor(data: SiteData, use: (image: OwnImage) => void) {
    this.data = data;
    this.dialect = data.dialects[0];
    this.sources = new Sources(data.sources, this.dialect, {
      names: () => this.knownNames(),
      onEdit: () => this.showStatus(),
      onSubmit: () => this.start(),
    });
    this.button.addEventListener("click", () => (this.isRunning ? this.stop() : this.start()));
    byId("use", HTMLButtonElement).addEventListener("click", () => {
      const { build, dialect } = this;
      const stage = build?.stages[1];
      if (!build || !stage) return;
      const isCurrent = () => build.isOf(this.sources.editedPlan(dialect));
      use({ bytes: stage.image, hash: shortHash(stage.hashes.image), isCurrent });
    });
    addEventListener("beforeunload", (event) => {
      if (this.sources.hasAnyEdits) event.preventDefault();
    });
  }

  setDialect(dialect: DialectData): void {
    this.dialect = dialect;
    this.sources.setDialect(dialect);
    this.show();
  }

  /** Finds the words of the golden image, once that the map is in view. */
  surveyGolden(): void {
    if (!this.surveys.has(this.dialect)) this.surveys.set(this.dialect, this.begin("survey"));
  }

  stop(): void {
    this.build?.stop();
  }

  private get build(): Build | undefined {
    return this.builds.get(this.dialect);
  }

  private get isRunning(): boolean {
    return this.build?.state === "running";
  }

  private start(): void {
    this.stop();
    this.builds.set(this.dialect, this.begin("rebuild"));
    this.show();
  }

  private begin(work: RebuildRequest["do"]): Build {
    const { dialect, sources } = this;
    const carrier = this.data.dialects.find(({ name }) => name === dialect.carrier);
    const original = sources.originalPlan(dialect);
    const request: RebuildRequest = {
      do: work,
      tools: this.data.tools,
      plan: work === "survey" ? original : sources.editedPlan(dialect),
      golden: goldenImage(dialect),
      original,
      carrier: carrier && { plan: sources.originalPlan(carrier), golden: goldenImage(carrier) },
    };
    return new Build(request, () => dialect === this.dialect && this.show());
  }

  private knownNames(): string[] {
    const words = (this.build?.layout ?? this.surveys.get(this.dialect)?.layout)?.words ?? [];
    return words.filter(({ header }) => header).map(({ name }) => name);
  }

  /** Gives a way to show a place in the sources of a build, wherever later edits have moved it. */
  private revealerFor({ plan }: Build): (place: Place) => void {
    return (place) => this.sources.reveal(place, plan);
  }

  private show(): void {
    const { build, dialect } = this;
    this.showStatus();
    showStages(dialect, build?.stages ?? []);
    this.showMap();
    const hasFault = build?.verdict(dialect.hashes).tone === "bad" || build?.remarks.length;
    const suspects = build && hasFault && !this.isRunning ? build.suspects() : [];
    showRemarks(build?.remarks ?? [], suspects, {
      reveal: (place) => build && this.revealerFor(build)(place),
      hintFor: (word) => hintFor(word, this.sources.allNames(), dialect, this.data.dialects),
    });
  }

  /** An image is offered only if it is a fixed point of the sources as they stand. */
  private showStatus(): void {
    const { build, dialect, isRunning } = this;
    const isStale = build !== undefined && !build.isOf(this.sources.editedPlan(dialect));
    const own = build?.verdict(dialect.hashes) ?? UNBUILT;
    const hasResult = build?.state === "done" || build?.state === "failed";
    const { tone, text } = isStale && hasResult ? STALE : own;
    const verdict = byId("verdict", HTMLElement);
    verdict.className = tone;
    if (verdict.textContent !== text) verdict.textContent = text;
    byId("build-pane", HTMLElement).classList.toggle("outdated", isStale);

    const { fraction = 0, file = "" } = (isRunning && build?.progress) || {};
    byId("progress", HTMLProgressElement).value = fraction;
    byId("reading", HTMLElement).textContent = file.split("/").slice(-2).join("/");
    this.button.textContent = isRunning ? "Stop" : "Rebuild";
    this.offer(tone === "good" || tone === "changed" ? build?.stages[1].image : undefined);
  }

  private offer(image: Uint8Array<ArrayBuffer> | undefined): void {
    byId("products", HTMLElement).hidden = !image;
    if (image === this.offered) return;
    this.offered = image;
    URL.revokeObjectURL(this.download.href);
    const type = "application/octet-stream";
    this.download.href = image ? URL.createObjectURL(new Blob([image], { type })) : "#rebuild";
  }

  private showMap(): void {
    const survey = this.surveys.get(this.dialect);
    const [golden, built] = [survey?.layout, this.build?.layout];
    if (!survey || !golden) {
      this.mapped = [];
      const hasFailed = survey?.state === "failed";
      this.map.showNothing(hasFailed ? "The image could not be mapped." : "Reading the image…");
    } else if (this.mapped[0] !== golden || this.mapped[1] !== built) {
      this.mapped = [golden, built];
      const reveal = this.revealerFor(built && this.build ? this.build : survey);
      this.map.show(built ?? golden, built && compare(golden, built), reveal);
    }
  }
}
