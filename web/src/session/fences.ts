// Which lines of a literate file are code, and what is odd about its fences.

import { quote } from "../machine/text.ts";

/** An editor does not show these, so they may lie around a fence. */
const UNSEEN = String.raw`[ \t\r\f\x1a\xa0\ufeff]*`;
const FENCE = new RegExp(`^${UNSEEN}~{3,}${UNSEEN}$`);
/** A label touches its marks or is one word, so a sentence that starts with a fence has none. */
const LABELLED_TILDES = /^~{3,}([^~\s][^~]*|\s+[^~\s]+)$/;
const LABELLED_BACKTICKS = /^(`{3,})([^`\s][^`]*|\s+[^`\s]+)$/;
const PROGRAM_LABEL = /^\s*[{.]*(retro|forth|retroforth)(?![a-z])/i;

/** Is told of an oddity, and of its line unless it is about the whole file. */
export type Warn = (line: number | undefined, text: string) => void;

export function isFence(line: string): boolean {
  return FENCE.test(line);
}

export function hasFence(text: string): boolean {
  return text.split("\n").some(isFence);
}

/** Tells for each line whether it lies between fences. */
export function findCode(lines: string[], warn: Warn): boolean[] {
  const prose = new Prose();
  let openedAt: number | undefined;
  let hasBlock = false;
  const isCode = lines.map((line, i) => {
    if (isFence(line)) {
      openedAt = openedAt === undefined ? i + 1 : undefined;
      hasBlock = true;
      prose.interrupt();
      return false;
    }
    if (openedAt === undefined) prose.follow(line.trim(), i + 1);
    return openedAt !== undefined;
  });

  if (hasBlock && prose.programAt !== undefined) {
    const text =
      "a block with a label is prose, so this one is not run; code goes between `~~~` lines";
    warn(prose.programAt, text);
  }
  if (prose.falseFence) {
    const cause = "opens no block: a fence is a line of three or more tildes, with no label";
    warn(prose.falseFence.number, `${quote(prose.falseFence.text)} ${cause}`);
  } else if (openedAt !== undefined) {
    warn(openedAt, "this block is never closed");
  } else if (!hasBlock) {
    warn(undefined, "the file has no code; code goes between `~~~` lines");
  }
  return isCode;
}

/** Looks through the prose for what its author may have meant as code. */
class Prose {
  /** The line of the first Markdown block that is labelled as a program. */
  programAt: number | undefined;
  /** The first line of tildes that has a label. */
  falseFence: { number: number; text: string } | undefined;
  private block: { number: number; width: number; isProgram: boolean } | undefined;

  follow(text: string, number: number): void {
    const { block } = this;
    if (block) {
      if (!/^`+$/.test(text) || text.length < block.width) return;
      if (block.isProgram) this.programAt ??= block.number;
      this.block = undefined;
      return;
    }
    const [, marks, label] = LABELLED_BACKTICKS.exec(text) ?? [];
    if (marks) this.block = { number, width: marks.length, isProgram: PROGRAM_LABEL.test(label) };
    else if (LABELLED_TILDES.test(text)) this.falseFence ??= { number, text };
  }

  /** A fence ends a labelled block, so that one which is never closed cannot swallow a program. */
  interrupt(): void {
    this.block = undefined;
  }
}
