// Try: running programs, and the editor's help.

import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { data, SITE } from "../support/site.js";

export function trying(test) {
  const asFile = { isMain: true, address: pathToFileURL(join(SITE, "index.html")).href };

  test("opened as a file, the page runs each dialect's first example", asFile, async (visitor) => {
    for (const { name } of data.dialects) {
      await visitor.chooseDialect(name);
      assert.match(await visitor.run(), /^Hello, world!\n/);
      assert.deepEqual(await visitor.stack(), ["3", "4"]);
      await visitor.enter("+ square");
      assert.deepEqual(await visitor.stack(), ["49"]);
    }
  });

  test("a report names its line, and leads to it", { isMain: true }, async (visitor) => {
    await visitor.write("#1\ndupp\nioctl:term-size\n#0 /\n'unreached s:put");
    await visitor.run();
    assert.deepEqual(await visitor.texts(".report"), [
      "line 2: unknown word `dupp`; did you mean `dup`?",
      "line 3: unknown word `ioctl:term-size`; that is a word of dialect 2026",
      "line 4: `/`: division by zero",
    ]);
    assert.equal((await visitor.follow(".report button")).line, "dupp");
  });

  test("the glossary explains the word under the pointer", {}, async (visitor) => {
    await visitor.write("&n:square");
    await visitor.page.hover("#program .role-reference");
    await visitor.sees(".cm-tooltip .entry", /^n:square \(n-n\)/);
  });

  test("the visitor's own words are completed and guessed at", {}, async (visitor) => {
    await visitor.write(":zebra-stripes #1 ; 'Zebra-count var\nzebra-stirpes");
    assert.match(await visitor.run(), /did you mean `zebra-stripes`\?/);
    await visitor.enter(":zebra-typed ;");
    await visitor.write(":zebra-unrun ; 'zebra-variable var\nzebra-");
    await visitor.press("Control+ ");
    await visitor.sees(".cm-completionLabel");
    const offered = await visitor.texts(".cm-completionLabel");
    for (const name of ["zebra-unrun", "zebra-variable", "zebra-typed"]) {
      assert.ok(offered.includes(name), `${name} is not among ${offered}`);
    }
  });

  test("no example asks for arguments", {}, async (visitor) => {
    for (const { name, examples } of data.dialects) {
      await visitor.chooseDialect(name);
      const listed = await visitor.texts("#examples [label=Examples] option");
      assert.deepEqual(
        listed,
        examples.map(({ title }) => title),
      );
      for (const { text } of examples) assert.doesNotMatch(text, /sys:arg|argument/);
    }
  });

  test("the keyboard alone can edit, look up, run, answer and recall", {}, async (visitor) => {
    const tabTo = async (selector) => {
      for (let presses = 0; !(await visitor.page.$(`${selector}:focus`)); presses++) {
        assert.ok(presses < 20, `Tab never reaches ${selector}`);
        await visitor.press("Tab");
      }
    };
    await tabTo("#program .cm-content");
    await visitor.press("Control+a");
    await visitor.type("s:get s:length");
    await visitor.sees("#program-glossary .name", /s:length/);
    await visitor.press("Control+Enter");
    await visitor.whenListener("waiting for input");
    await visitor.type("dup\n");
    await visitor.whenListener("idle");
    await visitor.press("ArrowUp");
    await visitor.press("Enter");
    await visitor.whenListener("idle");
    assert.deepEqual(await visitor.stack(), ["3", "3"]);
    await visitor.type("s:");
    for (const selector of ["#rebuild-link", "#dialects input", "#examples", "#run", "#line"]) {
      await tabTo(selector);
    }
  });
}
