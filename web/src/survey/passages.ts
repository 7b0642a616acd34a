// Which lines of source laid down which cells.

import type { Place } from "../devices/world.ts";
import { decode, encode } from "../machine/text.ts";
import { codeOf, type Line, tokensOf } from "../session/source.ts";

export interface SourceFile {
  name: string;
  text: string;
}

/** Lines that belong together, such as those of one definition, and the cells that they laid. */
export interface Passage {
  place: Required<Place>;
  text: string;
  start: number;
  end: number;
}

/** A label of the kernel, and the lines up to the next one. */
export interface Routine extends Passage {
  label: string;
}

/** The cells of a `D` line before its name. */
const HEADER_FIELDS = 9;

export function codeIn({ name, text }: SourceFile): Line[] {
  return codeOf({ name, bytes: encode(text), kind: "fenced" }, () => {});
}

/** Counts the cells of each line of a kernel that Muri has accepted. */
export function routinesOf(files: SourceFile[]): Routine[] {
  const routines: Routine[] = [];
  let point = 0;
  for (const file of files) {
    for (const { number, bytes } of codeIn(file)) {
      const [directive, value] = tokensOf(bytes).map(decode);
      if (directive === "o") point = Number(value);
      const isNamed = directive === ":";
      if (isNamed || routines.at(-1)?.end !== point) {
        const place = { file: file.name, line: number };
        routines.push({ label: isNamed ? value : "", place, text: "", start: point, end: point });
      }
      point += cellsLaidBy(bytes);
      const routine = routines[routines.length - 1];
      routine.text += `${decode(bytes)}\n`;
      routine.end = point;
    }
  }
  return routines.filter(({ start, end }) => end > start);
}

function cellsLaidBy(line: Uint8Array): number {
  const [directive, value] = tokensOf(line);
  if (!directive) return 0;
  switch (decode(directive)) {
    case "i":
    case "d":
    case "r":
    case "-":
      return 1;
    case "s":
      return encode(decode(line).replace(/^\s*s\s?/, "")).length + 1;
    case "*":
      return Number(decode(value));
    case "D":
      return HEADER_FIELDS + value.length + 1;
    default:
      return 0;
  }
}
