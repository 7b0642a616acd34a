// What the page carries from the checkout. build/data.js writes it to data.js.

import type { Dialect } from "../session/dialects.ts";

export interface GlossaryEntry {
  name: string;
  stack: string;
  /** Prose and code by turns, starting with prose. */
  description: string[];
  examples: string[];
  isMacro: boolean;
}

export type Glossary = Map<string, GlossaryEntry>;

export interface DialectData extends Dialect {
  /** The dialect whose image runs the tools, if this one's cannot. */
  carrier: string | null;
  /** The names of the sources in its plan. */
  kernel: string[];
  extend: string[];
  /** The golden image, in base64, and the golden hashes. */
  image: string;
  hashes: { kernel: string; image: string };
  glossary: GlossaryEntry[];
  examples: { title: string; text: string }[];
}

export interface SiteData {
  version: string;
  tools: { muri: string; extend: string };
  sources: Record<string, string>;
  /** The default comes first. */
  dialects: DialectData[];
}

/** The dialect of that name, or else the default. */
export function dialectNamed(dialects: DialectData[], name: string): DialectData {
  return dialects.find((it) => it.name === name) ?? dialects[0];
}

export function goldenImage(dialect: DialectData): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(dialect.image), (character) => character.charCodeAt(0));
}

export function glossaryOf(dialect: DialectData): Glossary {
  return new Map(dialect.glossary.map((entry) => [entry.name, entry]));
}
