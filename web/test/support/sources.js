// The sources that the site carries.

import assert from "node:assert/strict";
import { decode } from "../../src/machine/text.ts";
import { codeIn } from "../../src/survey/passages.ts";
import { data } from "./site.js";

export const fenced = (code) => `~~~\n${code}\n~~~\n`;

export function fencedLines(name) {
  return codeIn({ name, text: data.sources[name] }).map(({ bytes }) => decode(bytes));
}

export function sourceThatHas(names, pattern) {
  const found = names.find((name) => fencedLines(name).some((line) => pattern.test(`${line}\n`)));
  assert.ok(found, `no source matches ${pattern}`);
  return found;
}
