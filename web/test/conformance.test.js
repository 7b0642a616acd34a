// The conformance image, assembled by muri.retro and run on the JavaScript machine.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHECKOUT } from "../build/paths.js";
import { Machine } from "../src/machine/machine.ts";
import { data, goldenPath, nga, scratch } from "./support/site.js";

const SOURCES = join(CHECKOUT, "retro-src/conformance");

function assemble(folder) {
  const [muri, image] = [join(folder, "muri.retro"), join(folder, "image")];
  writeFileSync(muri, data.tools.muri);
  const names = readdirSync(SOURCES).sort();
  const ran = nga([goldenPath(data.dialects[0]), muri, image, ...names], { cwd: SOURCES });
  assert.deepEqual(ran, { status: 0, out: "", err: "" });
  return new Int32Array(new Uint8Array(readFileSync(image)).buffer);
}

test("the machine passes the conformance image", (context) => {
  const machine = new Machine();
  const printed = [];
  machine.devices = [{ type: 0, version: 0, invoke: () => printed.push(machine.data.pop()) }];
  machine.memory.set(assemble(scratch(context)));
  machine.start(0);
  assert.equal(machine.run(1_000_000), "halted");
  const output = String.fromCharCode(...printed);
  assert.doesNotMatch(output, /^not ok/m);
  assert.ok(output.endsWith(`\n1..${output.match(/^ok /gm).length}\n`), output);
  assert.equal(output.match(/# SKIP/g).length, 2);
});
