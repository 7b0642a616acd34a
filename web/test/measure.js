// `npm run measure`: the size of the site, and how long a rebuild takes in Chromium.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launch } from "./support/browser.js";
import { data, SITE } from "./support/site.js";

const RUNS = 5;

function showSizes() {
  let total = 0;
  for (const name of readdirSync(SITE).sort()) {
    const size = gzipSync(readFileSync(join(SITE, name))).length;
    console.log(`${name.padEnd(14)}${(size / 1000).toFixed(0).padStart(5)} KB`);
    total += size;
  }
  console.log(`${"with gzip".padEnd(14)}${(total / 1000).toFixed(0).padStart(5)} KB in all\n`);
}

/** From the press of the button to the verdict, by the page's own clock, in a page just opened. */
async function secondsToRebuild(browser, dialect) {
  const visitor = await browser.visit();
  const { page } = visitor;
  await visitor.chooseDialect(dialect.name);
  await visitor.showRebuild();
  await page.evaluate(() => {
    addEventListener("click", () => performance.mark("press"), { capture: true });
    const observer = new MutationObserver(() => performance.mark("verdict"));
    observer.observe(document.getElementById("verdict"), { childList: true });
  });
  const verdict = await visitor.rebuild();
  if (!verdict.startsWith("Both stages match")) throw new Error(verdict);
  const { duration } = await page.evaluate(() =>
    performance.measure("", "press", "verdict").toJSON(),
  );
  await visitor.leave();
  return duration / 1000;
}

showSizes();
const browser = await launch("chromium");
try {
  for (const dialect of data.dialects) {
    const times = [];
    for (let run = 0; run < RUNS; run++) times.push(await secondsToRebuild(browser, dialect));
    const sorted = times.sort((a, b) => a - b).map((seconds) => seconds.toFixed(2));
    const spread = `from ${sorted[0]} to ${sorted.at(-1)} in ${RUNS} runs`;
    console.log(
      `rebuild of ${dialect.name.padEnd(5)}${sorted[(RUNS - 1) / 2]} s (median; ${spread})`,
    );
  }
} finally {
  await browser.close();
}
