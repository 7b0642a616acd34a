// What the listener has shown so far: output, typed lines, reports and notes.

import { describeReport, type Report } from "../../devices/world.ts";
import { type Piece, TRANSCRIPT_WEIGHT, weightOf } from "../../worker/messages.ts";
import { byId, element, linkButton } from "../dom.ts";

/** How near to its end, in pixels, the transcript has to be scrolled to follow new output. */
const NEAR_THE_END = 40;
/** Lines up to this long may be a picture or a table, and are never wrapped. */
const WIDEST_PICTURE = 80;

export interface Advice {
  /** What to add to the report of an unknown word. */
  hintFor(word: string): string;
  /** Gives a way to show the place of a report, if that is in the editor. */
  revealerOf(report: Report): (() => void) | undefined;
}

export class Transcript {
  private readonly scroller = byId("transcript", HTMLElement);
  private readonly list = byId("pieces", HTMLElement);
  private readonly gapNotice = byId("gap", HTMLElement);
  private readonly advice: Advice;
  private shown: { node: HTMLElement; weight: number }[] = [];
  private weight = 0;
  /** The length of the line of output so far, and of the longest that is not to be wrapped. */
  private column = 0;
  private columns = 0;

  constructor(advice: Advice) {
    this.advice = advice;
  }

  add(pieces: Piece[], hasGap = false): void {
    if (pieces.length === 0) return;
    const { scrollHeight, scrollTop, clientHeight } = this.scroller;
    const wasAtEnd = scrollHeight - scrollTop - clientHeight < NEAR_THE_END;
    if (hasGap) {
      this.clear();
      this.gapNotice.hidden = false;
    }
    for (const piece of pieces) this.append(piece);
    this.list.style.setProperty("--columns", String(this.columns));
    const hasTyped = pieces.some(({ kind }) => kind === "typed");
    if (wasAtEnd || hasTyped) this.scroller.scrollTop = this.scroller.scrollHeight;
  }

  clear(): void {
    this.list.replaceChildren();
    this.shown = [];
    this.weight = 0;
    this.column = this.columns = 0;
    this.gapNotice.hidden = true;
  }

  bringIntoView(): void {
    this.scroller.scrollIntoView({ block: "nearest" });
  }

  private append(piece: Piece): void {
    if (piece.kind === "clear") {
      this.clear();
      return;
    }
    const node =
      piece.kind === "report" ? this.render(piece.report) : element("span", piece.kind, piece.text);
    this.measure(piece.kind === "output" ? piece.text : "\n");
    const weight = weightOf(piece);
    this.list.append(node);
    this.shown.push({ node, weight });
    this.weight += weight;
    while (this.weight > TRANSCRIPT_WEIGHT && this.shown.length > 1) this.dropOldest();
  }

  private measure(text: string): void {
    for (const [i, line] of text.split("\n").entries()) {
      const hasEnded = i > 0;
      if (hasEnded && this.column <= WIDEST_PICTURE)
        this.columns = Math.max(this.columns, this.column);
      this.column = (hasEnded ? 0 : this.column) + line.length;
    }
  }

  private dropOldest(): void {
    const [{ node, weight }] = this.shown.splice(0, 1);
    node.remove();
    this.weight -= weight;
    this.gapNotice.hidden = false;
  }

  private render(report: Report): HTMLElement {
    const hint = report.unknownWord === undefined ? "" : this.advice.hintFor(report.unknownWord);
    const reveal = this.advice.revealerOf(report);
    const className = `report ${report.severity}`;
    if (!reveal) return element("span", className, describeReport(report), hint);
    const place = linkButton(`line ${report.place.line}`, reveal);
    const text = describeReport({ ...report, place: { file: "" } });
    return element("span", className, place, `: ${text}`, hint);
  }
}
