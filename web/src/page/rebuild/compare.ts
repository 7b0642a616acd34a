// Tells which words differ between two images. An edit moves everything behind it, so a cell that
// differs only as the address of something that moved is no change.

import { diffArrays } from "diff";
import { CELL_BYTES } from "../../machine/image.ts";
import type { Layout, Span, Word } from "./layout.ts";

export type Fate = "same" | "moved" | "changed" | "added";

export interface Comparison {
  /** The fate of each word of the new image. */
  fates: Map<Word, Fate>;
  /** The words of the old image that the new one lacks. */
  removed: Word[];
}

export function compare(before: Layout, after: Layout): Comparison {
  const partners = pairWords(before.words, after.words);
  const isSameValue = valueComparer(before, partners);
  const isSameSpan = (old: Span, now: Span | undefined) => {
    if (!now) return false;
    const [oldCells, newCells] = [contentsOf(before, old), contentsOf(after, now)];
    return (
      oldCells.length === newCells.length &&
      oldCells.every((cell, i) => isSameValue(cell, newCells[i]))
    );
  };

  const fates = new Map<Word, Fate>(after.words.map((word) => [word, "added"]));
  for (const [old, now] of partners) {
    const isSame = old.spans.every((span, i) => isSameSpan(span, now.spans[i]));
    const hasMoved = old.spans[0]?.start !== now.spans[0]?.start;
    if (isSame) fates.set(now, hasMoved ? "moved" : "same");
    else fates.set(now, "changed");
  }
  return { fates, removed: before.words.filter((word) => word.isWord && !partners.has(word)) };
}

/** Pairs words of the same name, keeping their order. Several helpers may share a name. */
function pairWords(before: Word[], after: Word[]): Map<Word, Word> {
  const names = (words: Word[]) => words.map(({ name }) => name);
  const partners = new Map<Word, Word>();
  let [old, now] = [0, 0];
  for (const { added, removed, count } of diffArrays(names(before), names(after))) {
    if (added) now += count;
    else if (removed) old += count;
    else for (let i = 0; i < count; i++) partners.set(before[old++], after[now++]);
  }
  return partners;
}

/** The cells of a span that matter. Padding up to a fixed address does not. */
function contentsOf({ cells, spans }: Layout, span: Span): Int32Array {
  const contents = cells.subarray(span.start + span.links, span.end);
  const isPadded = spans.some(({ start, owner }) => start === span.end && !owner.isWord);
  if (!isPadded) return contents;
  return contents.subarray(0, contents.findLastIndex((cell) => cell !== 0) + 1);
}

function valueComparer(before: Layout, partners: Map<Word, Word>) {
  const spanOfCell: Span[] = new Array(before.cells.length);
  for (const span of before.spans) spanOfCell.fill(span, span.start, span.end);

  /** In a word that grew, a place keeps its distance from either the start or the end. */
  const isSamePlace = (old: number, now: number) => {
    const span: Span | undefined = spanOfCell[old];
    const partner = span && partners.get(span.owner)?.spans[span.owner.spans.indexOf(span)];
    if (!partner) return false;
    return now - old === partner.start - span.start || now - old === partner.end - span.end;
  };
  const isSameByte = (old: number, now: number) =>
    before.hasByteAddresses &&
    (now - old) % CELL_BYTES === 0 &&
    isSamePlace(Math.floor(old / CELL_BYTES), Math.floor(now / CELL_BYTES));

  return (old: number, now: number) => old === now || isSamePlace(old, now) || isSameByte(old, now);
}
