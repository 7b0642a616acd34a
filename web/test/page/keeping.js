// What becomes of the visitor's programs, and of links.

import assert from "node:assert/strict";

const MINE = "(mine) #1 n:put";
/** As release 0.2.0 wrote it, in a link and in the browser's storage. */
const RELEASED = "program=%27%CE%BB+s%3Aput%0A%232+n%3Aput&dialect=2026";
const RELEASED_TEXT = "'λ s:put\n#2 n:put";

async function screenOf(visitor) {
  return [await visitor.dialect(), await visitor.program()];
}

async function ownPrograms(visitor) {
  const labels = await visitor.texts("#examples option");
  return labels
    .filter((it) => it.includes(" · yours"))
    .map((it) => it.split(" · ")[0])
    .sort();
}

export function keeping(test) {
  test("no example, link or step back replaces a program", { isMain: true }, async (visitor) => {
    const isKept = async (text) => {
      await visitor.page.reload();
      await visitor.pick("#examples", `${text} · yours`);
      assert.deepEqual(await screenOf(visitor), ["2019", text]);
    };
    await visitor.write(MINE);
    await visitor.pick("#examples", "Files");
    assert.match(await visitor.program(), /^# Files/);
    await isKept(MINE);

    await visitor.navigate("to", RELEASED);
    assert.deepEqual(await screenOf(visitor), ["2026", RELEASED_TEXT]);
    await isKept(MINE);

    await visitor.click("#share");
    await visitor.navigate("to", "try");
    await visitor.write(`${MINE} nl`);
    await visitor.navigate("back");
    assert.equal(await visitor.program(), MINE);
    await isKept(`${MINE} nl`);
  });

  test("two tabs never write over each other", { isMain: true }, async (first) => {
    await first.write("(older)");
    const second = await first.openTab();
    await first.page.bringToFront();
    await first.write(MINE);
    await second.page.bringToFront();
    await second.chooseDialect("9.2");
    await second.write("(other)");
    await first.page.bringToFront();
    await first.page.reload();
    assert.deepEqual(await screenOf(first), ["2019", MINE]);
    assert.deepEqual(await ownPrograms(first), [MINE, "(other)"]);
  });

  test("a program that is cleared or deleted can be had back", {}, async (visitor) => {
    await visitor.write(MINE);
    await visitor.press("Control+a");
    await visitor.press("Backspace");
    await visitor.type("(next)");
    assert.deepEqual(await ownPrograms(visitor), [MINE, "(next)"]);
    await visitor.click("#delete");
    assert.deepEqual(await ownPrograms(visitor), [MINE]);
    await visitor.click("#program-notice button");
    assert.deepEqual(await ownPrograms(visitor), [MINE, "(next)"]);
  });

  test("with no room in the browser, the list lasts and the page says so", {}, async (visitor) => {
    await visitor.page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    });
    await visitor.write(MINE);
    assert.match(await visitor.text("#program-notice"), /will not store your program/);
    await visitor.pick("#examples", "Files");
    await visitor.pick("#examples", "(mine)");
    assert.equal(await visitor.program(), MINE);
  });

  test("the program that release 0.2.0 stored opens, and joins the list", {}, async (visitor) => {
    await visitor.page.evaluate((stored) => {
      for (const storage of [localStorage, sessionStorage]) storage.clear();
      localStorage.setItem("retro-selfhost:program", stored);
    }, RELEASED);
    await visitor.page.reload();
    assert.deepEqual(await screenOf(visitor), ["2026", RELEASED_TEXT]);
    await visitor.pick("#examples", "Files");
    await visitor.page.reload();
    assert.deepEqual(await ownPrograms(visitor), ["'λ s:put"]);
  });

  test("a reload brings back what was on the screen", { isMain: true }, async (visitor) => {
    const survivesReload = async (...screen) => {
      await visitor.page.reload();
      assert.deepEqual(await screenOf(visitor), screen);
    };
    await visitor.write(MINE);
    await visitor.click("#share");
    await visitor.chooseDialect("9.2");
    await survivesReload("9.2", MINE);

    const linked = await visitor.openTab(`#${RELEASED}`);
    await linked.navigate("to", "try");
    await linked.page.reload();
    assert.deepEqual(await screenOf(linked), ["2026", RELEASED_TEXT]);
    await visitor.page.bringToFront();
    await survivesReload("9.2", MINE);
  });

  test("a link shows its program as text, and does not run it", {
    isMain: true,
  }, async (sender) => {
    const markup = "<img/src=x/onerror=alert(1)><b>é&amp;</b>";
    const text = `'${markup} s:put ${markup}`;
    await sender.chooseDialect("2026");
    await sender.write(text);
    await sender.click("#share");
    const link = new URL(await sender.address());
    await sender.page.evaluate(() => localStorage.clear());

    const reader = await sender.openTab(link.hash);
    assert.match(await reader.text("#program-notice"), /It has not run/);
    assert.deepEqual(await screenOf(reader), ["2026", text]);
    // A typed line is answered after any program that had been started.
    await reader.enter("#1");
    assert.deepEqual(await reader.texts("#pieces .output"), []);
    await reader.run();
    assert.equal(await reader.text("#pieces .output"), markup);
    assert.deepEqual(await reader.texts("main img, main b"), []);
  });

  test("a link that is cut off anywhere gets a message", {}, async (visitor) => {
    for (let length = 1; length < RELEASED.length; length++) {
      await visitor.navigate("to", RELEASED.slice(0, length));
      assert.match(await visitor.text("#program-notice"), /cut off/, RELEASED.slice(0, length));
    }
    await visitor.navigate("to", `${RELEASED}).`);
    assert.deepEqual(await screenOf(visitor), ["2026", RELEASED_TEXT]);
    assert.doesNotMatch(await visitor.text("#program-notice"), /cut off/);
  });
}
