// Runs the tests of test/page/ in one browser. Each gets a profile of its own.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { keeping } from "../page/keeping.js";
import { listening } from "../page/listening.js";
import { onPhone } from "../page/phone.js";
import { rebuilding } from "../page/rebuild.js";
import { trying } from "../page/try.js";
import { launch } from "./browser.js";

/** A test also fails if the page logs an error, or asks for anything outside the site. */
export async function testPage(browserName, { onlyMain = false } = {}) {
  const browser = await launch(browserName);
  after(() => browser.close());
  const pageTest = (name, { isMain, ...options }, body) => {
    if (onlyMain && !isMain) return;
    test(`${browserName}: ${name}`, async (context) => {
      const visitor = await browser.visit(options);
      context.after(() => visitor.leave());
      await body(visitor, context);
      assert.deepEqual(visitor.faults, []);
    });
  };
  for (const define of [trying, keeping, listening, onPhone, rebuilding]) define(pageTest);
}
