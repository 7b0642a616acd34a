// The map of an image, and which words an edit is said to have changed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { compare } from "../src/page/rebuild/compare.ts";
import { rebuild } from "../src/worker/rebuild.ts";
import { data, dialectNamed, goldenPath } from "./support/site.js";
import { fenced, sourceThatHas } from "./support/sources.js";

function planOf(dialect, texts = data.sources) {
  const read = (name) => ({ name, text: texts[name] });
  return { dialect, kernel: dialect.kernel.map(read), extend: dialect.extend.map(read) };
}

/** Runs the worker's job as far as the map, which leaves out stage 2. */
function mapOf(work, dialect, texts) {
  const seedOf = (it) => ({ plan: planOf(it), golden: readFileSync(goldenPath(it)) });
  const carrier = dialectNamed(dialect.carrier);
  const request = {
    ...seedOf(dialect),
    do: work,
    tools: data.tools,
    plan: planOf(dialect, texts),
    original: planOf(dialect),
    carrier: carrier && seedOf(carrier),
  };
  const remarks = [];
  let layout;
  rebuild(request, (update) => {
    if (update.is === "remark" && !layout) remarks.push(update.remark);
    if (update.is !== "layout") return;
    layout = update.layout;
    throw new Error("that is enough");
  });
  assert.ok(layout, JSON.stringify(remarks));
  return { layout, remarks };
}

/**
 * A word of the kernel and one of the library grow, and others are added: a routine before the
 * first, a word before the second, and some at the very end. One of those lacks its `;`.
 */
const EDITS = {
  retro: {
    replace: [
      [/^: fetch-next\b.*\n/m, ": routine\ni re......\n$&i ........\n"],
      [/^:n:pow /m, ":extra #1 ; $& #0 drop "],
    ],
    append: "'text s:keep\n'größe const\n:open #1\n:closed ;\n#7 !TempStrings",
    changed: ["TempStrings", "fetch-next", "n:pow"],
  },
  forth: {
    replace: [
      [/^: min\n/m, ": routine\ni re......\n$&i ........\n"],
      [/^: words /m, ": extra 1 ; $&0 drop "],
    ],
    append: "variable größe\n: open 1\n: closed ;",
    changed: ["min", "words"],
  },
};

function edited(dialect, { replace, append }) {
  const texts = { ...data.sources };
  for (const [i, [pattern, replacement]] of replace.entries()) {
    const name = sourceThatHas(i === 0 ? dialect.kernel : dialect.extend, pattern);
    texts[name] = texts[name].replace(pattern, replacement);
  }
  texts[dialect.extend.at(-1)] += fenced(append);
  return texts;
}

for (const dialect of data.dialects) {
  const golden = mapOf("survey", dialect).layout;

  test(`in ${dialect.name}, only the words that were edited count as changed`, () => {
    const edits = EDITS[dialect.extension];
    const { layout, remarks } = mapOf("rebuild", dialect, edited(dialect, edits));
    const { fates, removed } = compare(golden, layout);
    const having = (fate) =>
      layout.words.filter((it) => fates.get(it) === fate).map(({ name }) => name);

    const added = ["routine", "extra", "größe", "open", "closed"];
    assert.deepEqual(having("changed").sort(), edits.changed);
    assert.deepEqual([having("added"), removed, having("recompiled")], [added, [], []]);
    assert.ok(having("moved").length > 100);
    assert.deepEqual(
      compare(layout, golden).removed.map(({ name }) => name),
      added,
    );
    assert.deepEqual(
      remarks.map(({ text }) => /^`(.*?)` has no `;`/.exec(text)?.[1]),
      ["open"],
    );
  });

  test(`in ${dialect.name}, the map has each word where the Rust build has it`, () => {
    const { words } = JSON.parse(readFileSync(goldenPath(dialect, "ngaImage.map"), "utf8"));
    const found = new Map(golden.words.map((word) => [word.header?.start, word]));
    const twinOf = (word) => found.get(word.header.start);
    assert.deepEqual(
      words.filter((word) => twinOf(word)?.name !== word.name),
      [],
    );
    // The two may differ on a word that is made in one place and has its code in the kernel.
    const misplaced = words.filter((word) => !isDeepStrictEqual(twinOf(word).place, word.place));
    const isInKernel = ({ place }) => dialect.kernel.includes(place.file);
    assert.deepEqual(
      misplaced.filter((word) => ![word, twinOf(word)].some(isInKernel)),
      [],
    );
    assert.ok(misplaced.length < words.length / 50, `${misplaced.length} words are misplaced`);
    assert.equal(golden.words.filter(({ header }) => header).length, words.length);
  });
}
