// Where a text differs from an earlier one.

import { diffArrays } from "diff";
import type { Place } from "../../devices/world.ts";
import { decode } from "../../machine/text.ts";
import { codeIn, type SourceFile } from "../../survey/passages.ts";
import type { Plan } from "../../worker/messages.ts";

/** The first and the last line of an edit. One that only takes lines away is at the line before. */
export interface Edit extends Required<Place> {
  lastLine: number;
}

/** The edits of code, in the order in which the build reads them. Prose and blanks do not count. */
export function editsIn(plan: Plan, original: Plan): Edit[] {
  const originals = [...original.kernel, ...original.extend];
  return [...plan.kernel, ...plan.extend].flatMap((file, i) =>
    file.text === originals[i].text ? [] : editsOf(file, originals[i]),
  );
}

function editsOf(file: SourceFile, original: SourceFile): Edit[] {
  const [before, after] = [original, file].map((it) =>
    codeIn({ ...it, text: it.text.replaceAll("\0", "?") })
      .map(({ number, bytes }) => ({ number, text: decode(bytes).trim() }))
      .filter(({ text }) => text !== ""),
  );
  const changes = diffArrays(before, after, { comparator: (a, b) => a.text === b.text });
  const edits: Edit[] = [];
  let next = 0;
  for (const [i, { added, removed, count }] of changes.entries()) {
    const edit = (first: number, last: number) => {
      const [line, lastLine] = [first, last].map((at) => after[Math.max(at, 0)]?.number ?? 1);
      edits.push({ file: file.name, line, lastLine });
    };
    if (added) edit(next, next + count - 1);
    else if (removed && !changes[i + 1]?.added) edit(next - 1, next - 1);
    if (!removed) next += count;
  }
  return edits;
}

/** Where a line of one text lies in a later one. A line that is gone gives the place that it had. */
export function followLine(line: number, before: string, after: string): number {
  let [old, now] = [1, 1];
  for (const { added, removed, count } of diffArrays(before.split("\n"), after.split("\n"))) {
    if (!added && line < old + count) return removed ? now : now + line - old;
    if (!added) old += count;
    if (!removed) now += count;
  }
  return now;
}
