// The listener: its line, and programs that wait or never end.

import assert from "node:assert/strict";

const lineOf = (visitor) => visitor.page.$eval("#line", ({ value }) => value);

export function listening(test) {
  test("any loop can be stopped, and its words stay", { isMain: true }, async (visitor) => {
    const loops = [
      ["", "#pieces"],
      ["'flood s:put nl", "#gap:not([hidden])"],
      ["'nope s:evaluate", ".report"],
      ["'saved image:save", "#pieces"],
    ];
    for (const [body, sign] of loops) {
      await visitor.write(`:three #3 ; [ ${body} TRUE ] while`);
      await visitor.run("running");
      await visitor.sees(sign);
      await visitor.press("Escape");
      await visitor.whenListener("idle");
      const transcript = await visitor.text("#pieces");
      assert.match(transcript, /Stopped\.$/, body);
      assert.ok(transcript.length < 200_000);
      await visitor.enter("three");
      assert.deepEqual(await visitor.stack(), ["3"], body);
    }
  });

  test("the guessing game takes any way of writing a number", {}, async (visitor) => {
    for (const dialect of ["2019", "2026"]) {
      await visitor.chooseDialect(dialect);
      await visitor.pick("#examples", "Guess");
      await visitor.run("waiting for input");
      for (const line of ["#150", " 150 ", "fifty", "", "-5"]) {
        await visitor.enter(line, "waiting for input");
      }
      await visitor.click("#end-input");
      await visitor.whenListener("idle");
      const answers = (await visitor.text("#pieces")).match(/Lower|Please|Giving up/g);
      assert.deepEqual(answers, ["Lower", "Lower", "Please", "Please", "Please", "Giving up"]);
    }
  });

  test("the listener completes the visitor's words too", { isMain: true }, async (visitor) => {
    const definitions = { 2019: ":zebra-one ; :zebra-två ;", 9.2: ": zebra-one ; : zebra-två ;" };
    for (const [dialect, line] of Object.entries(definitions)) {
      await visitor.chooseDialect(dialect);
      await visitor.enter(line);
      await visitor.type("zeb");
      await visitor.press("Tab");
      assert.deepEqual(await visitor.texts("#completions button"), ["zebra-one", "zebra-två"]);
      await visitor.type("t");
      await visitor.press("Control+ ");
      assert.equal(await lineOf(visitor), "zebra-två ");
      await visitor.enter("");
    }
  });

  test("in 9.2, lines finish a program's definition, and stay apart", {
    isMain: true,
  }, async (visitor) => {
    await visitor.chooseDialect("9.2");
    await visitor.write(": open 1 2");
    await visitor.run();
    await visitor.enter("+ ;");
    await visitor.enter("open | a comment ends with its line\n4\n");
    await visitor.sees("#stack", /^34$/);
    assert.deepEqual(await visitor.texts(".typed"), [
      "+ ;",
      "open | a comment ends with its line",
      "4",
    ]);
  });
}
