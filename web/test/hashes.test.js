// The RETRO tools reach every golden hash under `node nga.mjs`, with no Rust in the loop.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHECKOUT } from "../build/paths.js";
import { data, dialectNamed, goldenHash, goldenPath, runTools, scratch } from "./support/site.js";

/** Builds a dialect from the checkout's sources into a folder, and gives the path of its image. */
function build(dialect, stage, seed, folder) {
  const { kernel, image } = runTools(dialect, seed, join(folder, `${dialect.name}-${stage}`));
  const hashOf = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");
  assert.equal(hashOf(kernel), goldenHash(dialect, `${stage}/kernel`));
  assert.equal(hashOf(image), goldenHash(dialect, `${stage}/ngaImage`));
  return image;
}

for (const dialect of data.dialects) {
  test(`stages 1 and 2 of ${dialect.name} have the golden hashes`, (context) => {
    const folder = scratch(context);
    const carrier = dialectNamed(dialect.carrier);
    const seed = goldenPath(carrier ?? dialect);
    const first = build(dialect, "stage1", seed, folder);
    build(dialect, "stage2", carrier ? build(carrier, "stage1", seed, folder) : first, folder);
  });
}

test("the image of release 0.1.0 builds the golden one", (context) => {
  const seed = join(CHECKOUT, "golden/releases/0.1.0/ngaImage");
  build(data.dialects[0], "stage1", seed, scratch(context));
});
