// Tells which words differ between two images. An edit moves everything behind it, so a cell that
// differs only as the address of something that moved is no change.

import { diffArrays } from "diff";
import { CELL_BYTES } from "../../machine/image.ts";
import type { Layout, Range, Word } from "../../survey/layout.ts";

/** A word is `recompiled` if its cells differ although its own lines do not. */
export type Fate = "same" | "moved" | "recompiled" | "changed" | "added";

export interface Comparison {
  /** The fate of each word of the new image. */
  fates: Map<Word, Fate>;
  /** The words of the old image that the new one lacks. */
  removed: Word[];
}

export function compare(before: Layout, after: Layout): Comparison {
  const partners = pairWords(before.words, after.words);
  const isSameValue = valueComparer(before, partners);
  const named = namedByEdits(before, after);
  const differ = (old: Word, now: Word, state: "cells" | "asLaid") => {
    const [oldCells, newCells] = [contentsOf(before, old, state), contentsOf(after, now, state)];
    return (
      oldCells.length !== newCells.length ||
      oldCells.some((cell, i) => !isSameValue(cell, newCells[i]))
    );
  };
  const fateOf = (old: Word, now: Word): Fate => {
    if (named.has(now.name) && differ(old, now, "cells")) return "changed";
    if (differ(old, now, "asLaid")) return old.text === now.text ? "recompiled" : "changed";
    const startOf = (word: Word) => (word.body[0] ?? word.header)?.start;
    return startOf(old) === startOf(now) ? "same" : "moved";
  };

  const fates = new Map<Word, Fate>(after.words.map((word) => [word, "added"]));
  for (const [old, now] of partners) fates.set(now, fateOf(old, now));
  return { fates, removed: before.words.filter((word) => !partners.has(word)) };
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

/** A line such as `#5 !Limit` changes a word from afar. These are the names in such edits. */
function namedByEdits(before: Layout, after: Layout): Set<string> {
  const edits = diffArrays(before.statements, after.statements)
    .filter(({ added, removed }) => added || removed)
    .flatMap(({ value }) => value);
  const tokens = edits.flatMap((text) => text.split(/\s+/));
  return new Set(tokens.flatMap((token) => [token, token.replace(/^[!&]/, "")]));
}

/** The links of a header are no part of its word. */
function contentsOf(layout: Layout, { header, body }: Word, state: "cells" | "asLaid"): number[] {
  const fields = header ? layout.cells.subarray(header.fields, header.end) : [];
  return [...fields].concat(...body.map(({ start, end }) => [...layout[state].slice(start, end)]));
}

function valueComparer(before: Layout, partners: Map<Word, Word>) {
  /** For each cell of the old image, the range that it lies in, and what has become of that. */
  const moves = new Array<{ from: Range; to: Range } | undefined>(before.cells.length);
  const note = (from?: Range, to?: Range) =>
    from && to && moves.fill({ from, to }, from.start, from.end);
  for (const [old, now] of partners) old.body.map((range, i) => note(range, now.body[i]));
  for (const [old, now] of partners) note(old.header, now.header);

  /** In a word that grew, a place keeps its distance from either the start or the end. */
  const isSamePlace = (old: number, now: number) =>
    // A jump may aim one cell short of its target, and a pointer one past the end of a table.
    [moves[old], moves[old + 1], moves[old - 1]].some(
      (move) =>
        move &&
        (now - old === move.to.start - move.from.start ||
          now - old === move.to.end - move.from.end),
    );
  const isSameByte = (old: number, now: number) =>
    before.hasByteAddresses &&
    (now - old) % CELL_BYTES === 0 &&
    isSamePlace(Math.floor(old / CELL_BYTES), Math.floor(now / CELL_BYTES));

  return (old: number, now: number) => old === now || isSamePlace(old, now) || isSameByte(old, now);
}
