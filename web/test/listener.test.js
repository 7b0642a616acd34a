// The page's session: what it keeps between lines, and what it does with trouble.

import assert from "node:assert/strict";
import { test } from "node:test";
import { TRANSCRIPT_WEIGHT } from "../src/worker/messages.ts";
import { Outbox } from "../src/worker/outbox.ts";
import { Driver } from "./support/listener.js";
import { data, dialectNamed } from "./support/site.js";

const driverOf = (name) => new Driver(dialectNamed(name));

for (const dialect of data.dialects) {
  test(`every example of ${dialect.name} prints something, and gets no report`, async () => {
    assert.ok(dialect.examples.length > 0);
    for (const { title, text } of dialect.examples) {
      const driver = new Driver(dialect);
      let ran = await driver.run(text);
      if (ran.activity === "waiting for input") ran = await driver.enter("0");
      assert.deepEqual([title, ran.activity, ran.reports], [title, "idle", []]);
      assert.notEqual(ran.output, "", title);
    }
  });
}

const SOURCES = {
  retro: { open: ":twice #2", close: "* ; #21 twice", trap: "#1 #0 /", loop: "[ TRUE ] while" },
  forth: { open: ": twice 2", close: "* ; 21 twice", trap: "1 0 /", loop: ": w repeat again ; w" },
};

for (const dialect of data.dialects) {
  const { open, close, trap, loop } = SOURCES[dialect.extension];
  const use = close.split("; ")[1];

  test(`in ${dialect.name}, a definition spans lines, and outlives a trap and a stop`, async () => {
    const driver = new Driver(dialect);
    assert.equal((await driver.enter(open)).isCompiling, true);
    assert.deepEqual((await driver.enter(close)).stack, [42]);

    const trapped = await driver.enter(trap);
    assert.match(trapped.reports.join(), /division by zero$/);
    assert.deepEqual(trapped.stack, []);

    driver.enter(loop);
    assert.equal((await driver.ask({ do: "stop" })).activity, "idle");
    assert.deepEqual((await driver.enter(use)).stack, [42]);
    assert.match((await driver.run(use)).reports.join(), /^program:1: unknown word `twice`/);
  });
}

test("in 9.2, a word that waits for the end of the program gets it", async () => {
  assert.equal((await driverOf("9.2").run(': a later ." a" ; a')).output, "a");
});

test("a program waits for a line, and for the end of input", async () => {
  const driver = driverOf("2026");
  assert.equal((await driver.run("c:get c:get c:get")).activity, "waiting for input");
  assert.equal((await driver.enter("λ")).activity, "waiting for input");
  assert.deepEqual((await driver.ask({ do: "end input" })).stack, [955, 10, -1]);
});

test("a sleeping program can be stopped", async () => {
  const driver = driverOf("2019");
  driver.run("#2147483647 unix:sleep");
  assert.equal((await driver.ask({ do: "stop" })).activity, "idle");
});

test("files outlive a run, and cannot fill the browser's memory", async () => {
  const driver = driverOf("2019");
  await driver.run("'hi 'note file:spew");
  assert.equal((await driver.run("here 'note file:slurp here s:put")).output, "hi");
  const far = "'big file:W file:open #2000000000 over file:seek $a swap file:write";
  assert.match((await driver.run(far)).reports.join(), /holds at most 32 MiB/);
});

test("a device that the page lacks is named", async () => {
  const reportOf = async (name, text) => (await driverOf(name).run(text)).reports.join();
  assert.match(await reportOf("2019", "here 'a #70 'b gopher:get"), /no gopher device/);
  assert.match(await reportOf("2026", "socket:create"), /no socket device/);
  assert.match(await reportOf("2026", "unix:fork"), /in the page cannot start a process/);
});

test("a handler of the program's stands in for a trap", async () => {
  const ran = await driverOf("2026").run("err:set-defaults drop");
  assert.match(ran.output, /DATA STACK UNDERFLOW/);
  assert.deepEqual(ran.reports, []);
});

test("of a flood of output only the end is kept", () => {
  const outbox = new Outbox();
  for (let i = 0; i < 10 * TRANSCRIPT_WEIGHT; i++) outbox.print(97);
  outbox.print(98);
  const { pieces, hasGap } = outbox.take();
  const text = pieces.map((piece) => piece.text).join("");
  assert.ok(hasGap && text.length <= TRANSCRIPT_WEIGHT && text.endsWith("ab"));
});

test("escape sequences are left out of the output, but one clears it", () => {
  const outbox = new Outbox();
  for (const byte of Buffer.from("a\x1b[2J\x1b[Hb\x1b[1;31mé")) outbox.print(byte);
  const output = (text) => ({ kind: "output", text });
  assert.deepEqual(outbox.take().pieces, [output("a"), { kind: "clear" }, output("bé")]);
});
