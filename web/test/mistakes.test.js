// Mistakes that could pass or be blamed on something else, and untidy input, under `nga.mjs`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runScript } from "./support/script.js";
import { fenced } from "./support/sources.js";

const OPEN_BRACKET = ":f #1 [\n'yes s:put if ;";
const TICKS = "```";

/** Each row has a name, a script and its setting, and then the status, the output and the errors. */
const ROWS = [
  [
    "a typo after & never reaches the listener",
    fenced("#3 &shwo times"),
    { dialect: "2026" },
    2,
    "",
    /`shwo`/,
  ],
  [
    "an open [ is blamed for the trap",
    fenced(`${OPEN_BRACKET}\nf`),
    { dialect: "2026" },
    2,
    "",
    /^s:3: `;` ends the definition, but the `\[` of line 2 is still open\n$/,
  ],
  [
    "an open [ is reported at the end",
    fenced(OPEN_BRACKET),
    {},
    1,
    "",
    /^s:3: `;` ends .* line 2 is still open\n$/,
  ],
  ["a definition inside a quotation is no mistake", fenced("[ :inner ; ] drop"), {}, 0, "", /^$/],
  [
    "a definition inside another gets a warning",
    fenced(":a #1\n:b #2 ;"),
    {},
    0,
    "",
    /^s:3: warning: `:b` starts a definition, but `a` is still open; end it with `;`\n$/,
  ],
  [
    "a missing library is an error",
    fenced("'nope library:load"),
    { dialect: "2026" },
    1,
    "",
    /^s:2: .*nope/,
  ],
  [
    "an unknown variable stands for 0",
    fenced(":f @Gone n:put ; f 'ok s:put"),
    {},
    1,
    "0ok",
    /^s:2: unknown word `@?Gone`\n$/,
  ],
  [
    "overwritten code is named",
    fenced("#-1 &s:length store 'abc s:length"),
    {},
    2,
    "",
    /invalid opcode.*\n {2}the code of `s:length` has been overwritten: cell \d+ holds -1/,
  ],
  [
    "a hook is no damage",
    fenced("[ #1 #0 / ] &c:put set-hook $a c:put"),
    {},
    2,
    "",
    /division by zero\n$/,
  ],
  [
    "a full heap names its taker",
    fenced("FREE #90000 - allot :f repeat 'a,b $, s:tokenize drop again ; f"),
    {},
    2,
    "",
    /`s:tokenize` was taking more of it\n {2}nothing frees it by itself; \S/,
  ],
  [
    "9.2 names the word of a trap",
    "drop drop\n",
    { dialect: "9.2" },
    2,
    "",
    /^s:1: `drop`: data stack underflow\n$/,
  ],
  [
    "9.2 names the block and its line",
    "2 s 3 i 1 0 /\ne\n",
    { dialect: "9.2" },
    2,
    /(?:)/,
    /^s:2: block 2, line 3: `\/`: division by zero\n$/,
  ],
  [
    "a block labelled as a program gets a warning",
    `${TICKS}retro\n#1 n:put\n${TICKS}\n${fenced("#2 n:put")}`,
    {},
    0,
    "2",
    /^s:1: warning: a block with a label is prose/,
  ],
  [
    "a labelled block that is never closed hides no code",
    `${TICKS}sh\nls\n${fenced("#2 n:put")}`,
    {},
    0,
    "2",
    /^$/,
  ],
  [
    "tildes with a label get a warning",
    "~~~retro\n#1 n:put\n~~~\n",
    {},
    0,
    "",
    /^s:1: warning: `~~~retro` opens no block[^\n]*\n$/,
  ],
  [
    "a file is looked for in the working folder, then beside its includer",
    fenced("'dir/main include"),
    {
      files: {
        "dir/main": fenced("'both include 'part include"),
        both: fenced("#1 n:put"),
        "dir/both": fenced("#9 n:put"),
        "dir/part": fenced("#2 n:put oops"),
      },
    },
    1,
    "12",
    /^dir\/part:2: unknown word `oops`/,
  ],
  [
    "so is a library",
    fenced("'dir/main include"),
    {
      dialect: "2026",
      files: {
        "dir/main": fenced("'mine library:load"),
        "dir/library/mine.retro": fenced("#2 n:put"),
      },
    },
    0,
    "2",
    /^$/,
  ],
  [
    "a file is closed when a handler takes over",
    fenced(`[ reset ] #6 err:set-handler\n${"'s [ #1 #0 / ] file:for-each-line\n".repeat(513)}`),
    { dialect: "2026" },
    0,
    "",
    /^$/,
  ],
  [
    "a listener skips a byte-order mark, and outlives a trap",
    fenced("listen"),
    { input: "\ufeff#6 #7 * n:put\n#1 #0 /\n#43 n:put\n" },
    1,
    /42.*43/s,
    /^s:2: `\/`: division by zero\n$/,
  ],
];

for (const [name, script, setting, status, out, err] of ROWS) {
  test(name, (context) => {
    const { ran } = runScript(context, script, setting);
    assert.match(ran.err, err);
    if (typeof out === "string") assert.equal(ran.out, out);
    else assert.match(ran.out, out);
    assert.equal(ran.status, status);
  });
}

test("2026 writes text to a file as UTF-8", (context) => {
  const { cwd } = runScript(context, fenced("'λ→ 'out file:spew"), { dialect: "2026" });
  assert.equal(readFileSync(join(cwd, "out"), "utf8"), "λ→");
});
