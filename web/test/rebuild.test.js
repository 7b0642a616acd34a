// Rebuild, in Chromium.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { chooseDialect, rebuild } from "./support/browser.js";
import { enter, pageTest, stackOf } from "./support/pages.js";
import { data, goldenHash, nga, scratch } from "./support/site.js";

const [first] = data.dialects;

/** Adds a block of code to the end of the file that is open. */
async function addCode(page, code) {
  await page.click("#rebuild-link");
  const original = data.sources[await page.inputValue("#files")];
  await page.click("#source .cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(`${original}~~~\n${code}\n~~~\n`);
}

function hashesOf(page) {
  const cells = page.locator("#stages .hash");
  return cells.evaluateAll((all) => all.slice(2).map(({ title }) => title));
}

pageTest("each dialect reaches its golden hashes", {}, async (page) => {
  await page.click("#rebuild-link");
  for (const dialect of data.dialects) {
    await chooseDialect(page, dialect.name);
    assert.match(await rebuild(page), /^Both stages match the golden hashes/);
    const files = ["stage1/kernel", "stage1/ngaImage", "stage2/kernel", "stage2/ngaImage"];
    const golden = files.map((file) => goldenHash(dialect, file));
    assert.deepEqual(await hashesOf(page), golden);
  }
});

pageTest("an edited image is mapped, used and downloaded", {}, async (page, context) => {
  await addCode(page, ":n:cube dup dup * * ;");
  assert.match(await rebuild(page), /^Your edits make a new fixed point/);
  assert.ok(!(await hashesOf(page)).includes(goldenHash(first, "stage1/ngaImage")));
  assert.deepEqual(await page.locator("#changes button").allTextContents(), ["n:cube"]);
  assert.equal(await page.locator("#map .added").count(), 1);

  const cwd = scratch(context);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  await download.saveAs(join(cwd, download.suggestedFilename()));
  writeFileSync(join(cwd, "s"), "~~~\n#3 n:cube n:put\n~~~\n");
  assert.deepEqual(nga(["ngaImage", "s"], { cwd }), { status: 0, out: "27", err: "" });

  await page.click("#use");
  await enter(page, "#4 n:cube");
  assert.deepEqual(await stackOf(page), ["64"]);
  await page.click("#use-golden");
  await enter(page, "n:cube");
  assert.match(await page.textContent(".report"), /unknown word `n:cube`/);
});

pageTest("a fault in a source leads to its line, and a loop can be stopped", {}, async (page) => {
  await addCode(page, "no-such-word");
  assert.match(await rebuild(page), /^Stage 1 failed/);
  assert.match(await page.textContent("#remarks li"), /\.retro:\d+: unknown word `no-such-word`/);
  assert.ok(await page.isHidden("#products"));
  await page.click("#remarks button");
  await page.waitForFunction(() => getSelection().toString() === "no-such-word");

  await addCode(page, ":spin repeat again ; spin");
  await page.click("#rebuild");
  await page.getByRole("button", { name: "Stop" }).click();
  assert.equal(await page.textContent("#verdict"), "Stopped.");
  await page.click("#revert");
  assert.doesNotMatch(await page.textContent("#files"), /edited/);
});
