// Guesses at what was meant by an unknown word.

import { closest, distance } from "fastest-levenshtein";
import type { DialectData } from "./data.ts";

/** Gives the end of a sentence that starts "unknown word `dupp`", or nothing. */
export function hintFor(
  token: string,
  known: string[],
  dialect: DialectData,
  all: DialectData[],
): string {
  const word = token.replace(/^[&@!](?=.)/, "");
  if (/^-?\d+$/.test(word) || known.length === 0 || known.includes(word)) return "";
  const nearest = closest(word, known);
  const isNear = distance(word, nearest) <= Math.min(2, word.length / 3);
  const explains = ({ glossary }: DialectData, it: string) =>
    glossary.some(({ name }) => name === it);
  const isOwn = isNear && !explains(dialect, nearest);
  const owner = all.find((other) => other !== dialect && explains(other, word));
  if (owner && !isOwn) return `; that is a word of dialect ${owner.name}`;
  return isNear ? `; did you mean \`${nearest}\`?` : "";
}
