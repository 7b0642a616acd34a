// The tables of tests/cases/, run on the second machine.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHECKOUT, readText } from "../build/paths.js";
import { parseImage } from "../src/machine/image.ts";
import { Session } from "../src/session/session.ts";
import { PageFiles } from "../src/worker/world.ts";
import { Driver } from "./support/listener.js";
import { data, folderOf, goldenPath } from "./support/site.js";

/** A row is left out only if the machine itself says that it lacks what the row needs. */
const LACKS =
  /this machine has no (gopher|socket|multicore) device|in the page cannot \w+ (a process|its folder)/;

/** A row is source, and what that prints when the stack is printed after it. */
async function runRetro(dialect, [source, expected]) {
  const text = `~~~\n${source}\nsp dump-stack reset\n~~~\n`;
  const driver = new Driver(dialect);
  let ran = await driver.run(text, "case.retro");
  let { output } = ran;
  while (ran.activity !== "idle") {
    ran = await driver.ask({ do: "end input" });
    output += ran.output;
  }
  const squeeze = (text) => text.trim().split(/\s+/).join(" ");
  return { got: squeeze(output), expected: squeeze(expected), reports: ran.reports };
}

/** A row is a name, the input and the exact output. */
async function runForth(dialect, [, ...columns]) {
  const [input, expected] = columns.map((text) =>
    text.replace(/\\[n\\]/g, (pair) => (pair === "\\n" ? "\n" : "\\")),
  );
  const got = runAsScript(dialect, input) ?? (await typeInto(new Driver(dialect), input));
  return { got, expected, reports: [] };
}

/** Gives the output, or nothing if the program asks for a key. */
function runAsScript(dialect, text) {
  const output = [];
  const print = (byte) => output.push(byte);
  const world = { files: new PageFiles(print), arguments: [], environment: {}, print, report() {} };
  const session = new Session(parseImage(readFileSync(goldenPath(dialect))), dialect, world);
  for (const wait of session.runProgram("case", Buffer.from(text))) {
    if (wait.for === "input") return undefined;
  }
  return Buffer.from(output).toString();
}

/** A program that reads keys expects the lines that follow it, so those have to be typed. */
async function typeInto(driver, input) {
  let [output, ran] = [""];
  for (const line of input.split("\n")) {
    ran = await driver.enter(line);
    output += ran.output;
  }
  while (ran.activity !== "idle") {
    ran = await driver.ask({ do: "end input" });
    output += ran.output;
  }
  return output;
}

const RUNNERS = { retro: runRetro, forth: runForth };

for (const dialect of data.dialects) {
  const folder = `tests/cases/${folderOf(dialect)}`;
  const isTable = (name) => name.endsWith(".tsv") && name !== "words.tsv";
  for (const table of readdirSync(join(CHECKOUT, folder)).filter(isTable)) {
    test(folder + table, async (context) => {
      const lines = readText(folder + table).split("\n");
      const rows = lines.filter((line) => line !== "" && !line.startsWith("//"));
      const failures = [];
      let leftOut = 0;
      for (const row of rows) {
        const ran = await RUNNERS[dialect.extension](dialect, row.split("\t"));
        if (ran.reports.some((report) => LACKS.test(report))) leftOut++;
        else if (ran.got !== ran.expected) failures.push({ row, ...ran });
      }
      context.diagnostic(`${rows.length - leftOut} rows run, ${leftOut} left out`);
      assert.deepEqual(failures, []);
      assert.ok(leftOut < rows.length / 2);
    });
  }
}
