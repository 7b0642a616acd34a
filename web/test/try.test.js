// Try, in Chromium.

import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chooseDialect } from "./support/browser.js";
import { enter, pageTest, run, stackOf, whenListener, writeProgram } from "./support/pages.js";
import { data, SITE } from "./support/site.js";

const asFile = { address: pathToFileURL(join(SITE, "index.html")).href };

pageTest("opened as a file, the page runs each dialect's first example", asFile, async (page) => {
  for (const { name } of data.dialects) {
    await chooseDialect(page, name);
    assert.match(await run(page), /^Hello, world!\n/);
    assert.deepEqual(await stackOf(page), ["3", "4"]);
    await enter(page, "+ square");
    assert.deepEqual(await stackOf(page), ["49"]);
  }
});

pageTest("a report names its line, and leads to it", {}, async (page) => {
  await writeProgram(page, "#1\ndupp\nvar-n\n#0 /\n'unreached s:put");
  await run(page);
  assert.deepEqual(await page.locator(".report").allTextContents(), [
    "line 2: unknown word `dupp`; did you mean `dup`?",
    "line 3: unknown word `var-n`; that is a word of dialect 2026",
    "line 4: `/`: division by zero",
  ]);
  await page.getByRole("button", { name: "line 2" }).click();
  await page.waitForFunction(() => getSelection().toString() === "dupp");
});

pageTest("an endless loop and a flood of output can be stopped", {}, async (page) => {
  await writeProgram(page, "[ TRUE ] while");
  await page.click("#run");
  await whenListener(page, "running");
  await page.click("#stop");
  await whenListener(page, "idle");

  await writeProgram(page, "[ 'flood s:put nl TRUE ] while");
  await page.click("#run");
  await page.waitForSelector("#gap:visible");
  await page.keyboard.press("Escape");
  await whenListener(page, "idle");
  const transcript = await page.textContent("#pieces");
  assert.match(transcript, /flood\n.*Stopped/s);
  assert.ok(transcript.length < 200_000);
  await enter(page, "#1 #2 +");
  assert.deepEqual(await stackOf(page), ["3"]);
});

pageTest("a shared link shows its program as text, and does not run it", {}, async (page) => {
  const markup = "<img/src=x/onerror=alert(1)><b>é&amp;</b>";
  const text = `'${markup} s:put ${markup}`;
  await chooseDialect(page, "2026");
  await writeProgram(page, text);
  await page.click("#share");
  const link = page.url();
  await page.evaluate(() => localStorage.clear());
  await page.goto("about:blank");
  await page.goto(link);

  await page.getByText("It has not run").waitFor();
  assert.equal(await page.textContent("#program .cm-content"), text);
  assert.equal(await page.textContent("#dialects :checked + span"), "2026");
  // A typed line is answered after any program that had been started.
  await enter(page, "#1");
  assert.equal(await page.locator("#pieces .output").count(), 0);
  await run(page);
  assert.equal(await page.textContent("#pieces .output"), markup);
  assert.equal(await page.locator("main img, main b").count(), 0);
});

pageTest("the glossary explains the word under the pointer", {}, async (page) => {
  await writeProgram(page, "&n:square");
  await page.locator("#program .role-reference").hover();
  assert.match(await page.textContent(".cm-tooltip .entry"), /^n:square \(n-n\)/);
});

pageTest("the keyboard alone can edit, look up, run, answer and recall", {}, async (page) => {
  const tabTo = async (selector) => {
    for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
      assert.ok(presses < 20, `Tab never reaches ${selector}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("#program .cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText("s:get s:length");
  await page.locator("#program-glossary .name", { hasText: "s:length" }).waitFor();
  await page.keyboard.press("ControlOrMeta+Enter");
  await whenListener(page, "waiting for input");
  await page.keyboard.type("dup\n");
  await whenListener(page, "idle");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await whenListener(page, "idle");
  assert.deepEqual(await stackOf(page), ["3", "3"]);
  for (const selector of ["#rebuild-link", "#dialects input", "#examples", "#run", "#line"]) {
    await tabTo(selector);
  }
});

pageTest("the visitor's text outlives a change of dialect and a reload", {}, async (page) => {
  await writeProgram(page, "@Version n:put");
  await chooseDialect(page, "2026");
  await page.reload();
  assert.equal(await run(page), "202608");
});

const phone = { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true };

pageTest("both views fit a phone, in light and in dark", phone, async (page) => {
  await writeProgram(page, "#300 [ #1234567 dup n:put ] times");
  await run(page);
  for (const view of ["rebuild", "try"]) {
    await page.click(`#${view}-link`);
    await page.waitForSelector(`#${view}-view`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  }
  const redOfPage = async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    return Number(/\d+/.exec(colour));
  };
  assert.ok((await redOfPage("light")) > 200 && (await redOfPage("dark")) < 50);
});
