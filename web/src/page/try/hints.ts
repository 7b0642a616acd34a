// Guesses at what was meant by an unknown word.

import { closest, distance } from "fastest-levenshtein";
import type { DialectData } from "../data.ts";

/** Gives the end of a sentence that starts "unknown word `dupp`", or nothing. */
export function hintFor(word: string, dialect: DialectData, all: DialectData[]): string {
  if (/^-?\d+$/.test(word)) return "";
  const owner = all.find(({ glossary }) => glossary.some(({ name }) => name === word));
  if (owner) return owner === dialect ? "" : `; that is a word of dialect ${owner.name}`;
  const names = dialect.glossary.map(({ name }) => name);
  const nearest = closest(word, names);
  const isNear = distance(word, nearest) <= Math.min(2, word.length / 3);
  return isNear ? `; did you mean \`${nearest}\`?` : "";
}
