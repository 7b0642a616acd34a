// The page at a phone's width.

import assert from "node:assert/strict";

const phone = { viewport: { width: 320, height: 640, isMobile: true, hasTouch: true } };

/** Whether all of an element is on the screen, with nothing to scroll inside it. */
function isAllInView(visitor, selector) {
  return visitor.page.$eval(selector, (found) => {
    const { top, bottom, right } = found.getBoundingClientRect();
    const isWhole =
      found.scrollHeight <= found.clientHeight && found.scrollWidth <= found.clientWidth;
    return isWhole && top > -1 && bottom < innerHeight + 1 && right <= innerWidth;
  });
}

export function onPhone(test) {
  test("both views fit a phone, in light and in dark", phone, async (visitor) => {
    await visitor.write("#300 [ #1234567 dup n:put ] times nl #80 [ $x c:put ] times nl");
    await visitor.run();
    for (const view of ["rebuild", "try"]) {
      await visitor.navigate("to", view);
      assert.equal(await visitor.page.evaluate(() => document.documentElement.scrollWidth), 320);
    }
    const redOfPage = async (value) => {
      await visitor.page.emulateMediaFeatures([{ name: "prefers-color-scheme", value }]);
      const colour = await visitor.page.$eval("body", (it) => getComputedStyle(it).backgroundColor);
      return Number(/\d+/.exec(colour));
    };
    assert.ok((await redOfPage("light")) > 200 && (await redOfPage("dark")) < 50);
  });

  test("on a phone, a picture, a note and the glossary can be read", phone, async (visitor) => {
    await visitor.pick("#examples", "The Mandelbrot set");
    await visitor.click("#share");
    assert.match(await visitor.text("#program-notice"), /A link to this program/);
    assert.ok(await isAllInView(visitor, "#program-notice"));

    const rows = (await visitor.run()).trimEnd().split("\n").length;
    const shownRows = await visitor.page.$eval(
      "#pieces",
      (it) => it.clientHeight / Number.parseFloat(getComputedStyle(it).lineHeight),
    );
    assert.equal(Math.round(shownRows), rows);
    assert.ok(await isAllInView(visitor, "#transcript"));

    await visitor.write("s:format");
    await visitor.sees("#program-glossary .name");
    await visitor.page.$eval("#program-glossary", (it) => it.scrollIntoView());
    assert.ok(await isAllInView(visitor, "#program-glossary"));
  });
}
