// The map of memory: every cell of an image in rows, coloured by the fate of its word.

import type { Place } from "../../devices/world.ts";
import { type Layout, type Span, spansOf, type Word } from "../../survey/layout.ts";
import { byId, counted, element, linkButton } from "../dom.ts";
import type { Comparison, Fate } from "./compare.ts";
import { shortName } from "./sources.ts";

const SVG = "http://www.w3.org/2000/svg";
/** The map has about this many rows, whatever the size of the image. */
const ROWS = 36;
const ROW_STEP = 64;
/** The share of a row's height that is painted. */
const PAINTED = 0.78;
const MOST_LISTED = 60;

export class MemoryMap {
  private readonly picture = byId("map", HTMLElement);
  private readonly caption = byId("map-caption", HTMLElement);
  private readonly changes = byId("changes", HTMLElement);
  private reveal = (_place: Place) => {};

  /** `reveal` shows a place in the sources of this image. */
  show(layout: Layout, comparison: Comparison | undefined, reveal: (place: Place) => void): void {
    this.reveal = reveal;
    const columns = Math.ceil(layout.cells.length / ROWS / ROW_STEP) * ROW_STEP;
    const words = layout.words.filter(({ header }) => header);
    const sizes = `${counted(words.length, "word")} in ${counted(layout.cells.length, "cell")}`;
    const summary = `${sizes}, ${columns.toLocaleString("en")} to a row.`;

    const svg = document.createElementNS(SVG, "svg");
    svg.setAttribute("viewBox", `0 0 ${columns} ${Math.ceil(layout.cells.length / columns)}`);
    svg.setAttribute("preserveAspectRatio", "none");
    for (const [i, span] of spansOf(layout).entries()) {
      const fate = span.owner ? (comparison?.fates.get(span.owner) ?? "same") : "no-word";
      const path = this.draw(span, columns, `${fate} ${i % 2 === 0 ? "even" : "odd"}`);
      // What has changed is drawn large, and has to lie on top.
      if (fate === "changed" || fate === "added") svg.append(path);
      else svg.prepend(path);
    }
    svg.addEventListener("pointerleave", () => this.caption.replaceChildren(summary));
    this.picture.replaceChildren(svg);
    this.caption.replaceChildren(summary);
    this.changes.replaceChildren(...(comparison ? this.list(layout.words, comparison) : []));
  }

  /** Says why there is no map. */
  showNothing(cause: string): void {
    this.picture.replaceChildren();
    this.caption.replaceChildren(cause);
    this.changes.replaceChildren();
  }

  private draw({ start, end, owner }: Span, columns: number, className: string): SVGElement {
    let outline = "";
    for (let cell = start; cell < end; ) {
      const [row, column] = [Math.floor(cell / columns), cell % columns];
      const width = Math.min(end - cell, columns - column);
      outline += `M${column} ${row}h${width}v${PAINTED}h-${width}z`;
      cell += width;
    }
    const path = document.createElementNS(SVG, "path");
    path.setAttribute("d", outline);
    path.setAttribute("class", className);
    path.addEventListener("pointerenter", () => {
      const name = owner ? element("code", "", nameOf(owner)) : "Free room";
      const file = owner ? `, ${shortName(owner.place.file)}` : "";
      const cells = `${counted(end - start, "cell")} from address ${start}`;
      this.caption.replaceChildren(name, `: ${cells}${file}`);
    });
    if (owner) path.addEventListener("click", () => this.reveal(owner.place));
    return path;
  }

  /** The same as the map's colours say, in words. */
  private list(words: Word[], { fates, removed }: Comparison): HTMLElement[] {
    const having = (fate: Fate) => words.filter((word) => fates.get(word) === fate);
    const link = (word: Word) => linkButton(nameOf(word), () => this.reveal(word.place));
    const tally = (fate: Fate, remark = "") => {
      const { length } = having(fate).filter(({ header }) => header);
      return row(fate, length > 0 ? [counted(length, "word") + remark] : []);
    };
    const rows = [
      row("changed", having("changed").map(link)),
      row("added", having("added").map(link)),
      row(
        "removed",
        removed.map((word) => element("code", "", nameOf(word))),
      ),
      tally("recompiled", ", from the same source"),
      tally("moved"),
    ].flat();
    return rows.length > 0 ? rows : row("same", ["every word"]);
  }
}

/** The first cells of a kernel have no label. */
function nameOf({ name }: Word): string {
  return name || "(no name)";
}

function row(fate: Fate | "removed", items: (HTMLElement | string)[]): HTMLElement[] {
  if (items.length === 0) return [];
  const shown = items.slice(0, MOST_LISTED).flatMap((item) => [item, " "]);
  const more = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [element("dt", fate, fate), element("dd", fate, ...shown, ...more)];
}
