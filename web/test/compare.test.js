// Which words an edit is said to have changed, in images that the RETRO tools really build.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cellsOf } from "../src/machine/image.ts";
import { compare } from "../src/page/rebuild/compare.ts";
import { LAYOUTS } from "../src/page/rebuild/layout.ts";
import { data, dialectNamed, goldenPath, runTools, scratch } from "./support/site.js";

/** Each edit replaces the first match of its pattern in the dialect's sources. */
function buildEdited(dialect, edits, folder) {
  const names = [...dialect.kernel, ...dialect.extend];
  const texts = names.map((name) => data.sources[name]);
  for (const [pattern, replacement] of edits) {
    const index = texts.findIndex((text) => pattern.test(text));
    assert.ok(index >= 0, `no source matches ${pattern}`);
    texts[index] = texts[index].replace(pattern, replacement);
  }
  const paths = texts.map((_, i) => join(folder, `source-${i}`));
  for (const [i, path] of paths.entries()) writeFileSync(path, texts[i]);
  const plan = { kernel: paths.splice(0, dialect.kernel.length), extend: paths };
  return runTools(plan, goldenPath(dialectNamed(dialect.carrier) ?? dialect), folder).image;
}

function layoutOf(dialect, path) {
  return LAYOUTS[dialect.extension](cellsOf(readFileSync(path)));
}

/** In each syntax: a word of the kernel grows, a word is added, and a word of the library grows. */
const EDITS = {
  retro: [
    [/^: fetch-next\b.*\n/m, "$&i ........\n"],
    [/^:n:pow /m, ":extra #1 ; $& #0 drop "],
  ],
  forth: [
    [/^: words /m, ": extra 1 ; $&0 drop "],
    [/^: bye\n/m, "$&i ........\n"],
  ],
};
const CHANGED = { retro: ["fetch-next", "n:pow"], forth: ["bye", "words"] };

for (const dialect of data.dialects) {
  test(`in ${dialect.name}, words that an edit only moves do not count as changed`, (context) => {
    const golden = layoutOf(dialect, goldenPath(dialect));
    const image = buildEdited(dialect, EDITS[dialect.extension], scratch(context));
    const edited = layoutOf(dialect, image);
    const { fates, removed } = compare(golden, edited);
    const having = (fate) =>
      edited.words
        .filter((word) => word.isWord && fates.get(word) === fate)
        .map(({ name }) => name);

    assert.deepEqual(having("changed").sort(), CHANGED[dialect.extension]);
    assert.deepEqual([having("added"), removed], [["extra"], []]);
    assert.ok(having("moved").length > 100);
    const [dropped] = compare(edited, golden).removed;
    assert.equal(dropped.name, "extra");
  });

  test(`in ${dialect.name}, the map finds the hidden words too, and invents none`, () => {
    const found = layoutOf(dialect, goldenPath(dialect)).words.filter(({ isWord }) => isWord);
    const { words } = JSON.parse(readFileSync(goldenPath(dialect, "ngaImage.map"), "utf8"));
    const known = new Set(words.map(({ name }) => name));
    const invented = found.map(({ name }) => name).filter((name) => !known.has(name));
    assert.deepEqual(invented, []);
    // A header whose class no visible word has cannot be told from data.
    assert.ok(found.length >= 0.99 * words.length, `${found.length} of ${words.length}`);
  });
}
