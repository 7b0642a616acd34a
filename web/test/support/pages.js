// Tests that each get a page of their own, in one browser.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch } from "./browser.js";

export const browser = await launch();
after(() => browser.close());

/** The test also fails if the page logs an error, or asks for anything outside the site. */
export function pageTest(name, options, body) {
  test(name, async (context) => {
    const { page, faults } = await browser.open(options);
    context.after(() => page.context().close());
    await body(page, context);
    assert.deepEqual(faults, []);
  });
}

export async function writeProgram(page, text) {
  await page.click("#program .cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export function whenListener(page, activity) {
  return page.waitForSelector(`#activity[data-activity="${activity}"]`);
}

/** Presses Run, and gives the transcript once the program has ended. */
export async function run(page) {
  await page.click("#run");
  await whenListener(page, "idle");
  return page.textContent("#pieces");
}

export async function enter(page, line) {
  await page.fill("#line", line);
  await page.press("#line", "Enter");
  await whenListener(page, "idle");
}

export function stackOf(page) {
  return page.locator("#stack .cell").allTextContents();
}
