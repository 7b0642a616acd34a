// Rebuild. A rebuild takes seconds, so each one here is asked several questions.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { data, dialectNamed, goldenHash, nga, scratch } from "../support/site.js";
import { fenced, fencedLines, sourceThatHas } from "../support/sources.js";

const [first] = data.dialects;
const FIXED_POINT = /^Your edits make a new fixed point/;

async function edit(visitor, file, change) {
  await visitor.page.select("#files", file);
  await visitor.write(change(data.sources[file]), "#source");
}

const addCode = (visitor, file, code) => edit(visitor, file, (text) => text + fenced(code));
const isOffered = (visitor) => visitor.isShown("#products");

function hashesOf(visitor) {
  return visitor.page.$$eval("#stages .hash", (all) => all.slice(2).map(({ title }) => title));
}

/** Clicks the last span of the map that the caption gives this name. */
async function clickOnMap(visitor, name) {
  await visitor.page.$$eval(
    "#map path",
    (paths, name) => {
      const spans = paths.flatMap((path) => {
        path.dispatchEvent(new Event("pointerenter"));
        const caption = document.getElementById("map-caption");
        const address = Number(/from address (\d+)/.exec(caption.textContent)[1]);
        return caption.firstChild.textContent === name ? [{ path, address }] : [];
      });
      spans.sort((a, b) => b.address - a.address)[0].path.dispatchEvent(new Event("click"));
    },
    name,
  );
  return visitor.selection();
}

export function rebuilding(test) {
  const reachesGolden = async (visitor, dialect) => {
    await visitor.chooseDialect(dialect.name);
    await visitor.showRebuild();
    assert.match(await visitor.rebuild(), /^Both stages match the golden hashes/);
    const files = ["stage1/kernel", "stage1/ngaImage", "stage2/kernel", "stage2/ngaImage"];
    assert.deepEqual(
      await hashesOf(visitor),
      files.map((file) => goldenHash(dialect, file)),
    );
    assert.deepEqual(await visitor.texts("#remarks li"), []);
  };

  test("a result lasts, and is out of date once a source changes", {
    isMain: true,
  }, async (visitor) => {
    await reachesGolden(visitor, first);
    await visitor.chooseDialect("9.2");
    assert.equal(await isOffered(visitor), false);
    await visitor.chooseDialect(first.name);
    assert.match(await visitor.verdict(), /^Both stages match/);

    await addCode(visitor, first.extend.at(-1), ":extra ;");
    assert.match(await visitor.verdict(), /out of date/);
    assert.equal(await isOffered(visitor), false);
    await visitor.click("#revert");
    assert.match(await visitor.verdict(), /^Both stages match/);
    assert.equal(await isOffered(visitor), true);
  });

  for (const dialect of data.dialects.slice(1)) {
    test(`${dialect.name} reaches its golden hashes`, {}, (it) => reachesGolden(it, dialect));
  }

  test("an edited image is mapped, used and downloaded", {}, async (visitor, context) => {
    const [lastFile, headers] = [first.extend.at(-1), first.kernel.at(-1)];
    await visitor.showRebuild();
    await addCode(visitor, lastFile, ":größe dup dup * * ;");
    await addCode(visitor, headers, ": spare\ni re......");
    await visitor.click("#rebuild");
    await visitor.click("#revert");
    assert.match(await visitor.verdict(), /out of date/);
    assert.equal(await isOffered(visitor), false);

    await visitor.page.select("#files", lastFile);
    await visitor.page.select("#files", headers);
    await visitor.click("#source-notice button");
    assert.match(await visitor.verdict(), FIXED_POINT);
    assert.deepEqual(await visitor.texts("#changes dt"), ["added"]);
    assert.deepEqual(await visitor.texts("#changes button"), ["spare", "größe"]);
    const definition = { file: lastFile, line: ":größe dup dup * * ;" };
    assert.deepEqual(await clickOnMap(visitor, "größe"), definition);

    const cwd = scratch(context);
    const session = await visitor.page.browser().target().createCDPSession();
    const behaviour = { behavior: "allow", browserContextId: visitor.profile.id };
    await session.send("Browser.setDownloadBehavior", {
      ...behaviour,
      downloadPath: cwd,
      eventsEnabled: true,
    });
    const saved = new Promise((resolve) => {
      session.on("Browser.downloadProgress", ({ state }) => state !== "inProgress" && resolve());
    });
    await Promise.all([saved, visitor.click("#download")]);
    writeFileSync(join(cwd, "s"), fenced("#3 größe n:put"));
    assert.deepEqual(nga(["ngaImage", "s"], { cwd }), { status: 0, out: "27", err: "" });

    await visitor.click("#use");
    await visitor.chooseDialect("2026");
    await visitor.chooseDialect(first.name);
    await visitor.enter("#4 größe");
    assert.deepEqual(await visitor.stack(), ["64"]);
    assert.equal(await visitor.isShown("#own-stale"), false);
    await visitor.navigate("to", "rebuild");
    await visitor.click("#revert");
    await visitor.navigate("to", "try");
    assert.equal(await visitor.isShown("#own-stale"), true);
    await visitor.click("#use-golden");
    await visitor.enter("größe");
    assert.match(await visitor.text(".report"), /unknown word `größe`/);
  });

  test("the map leads to the definition that the image holds", {
    isMain: true,
  }, async (visitor) => {
    await visitor.chooseDialect("2026");
    await visitor.showRebuild();
    for (const name of ["dip", "a:map"]) {
      const defines = (file) => fencedLines(file).some((it) => it.trim().startsWith(`:${name} `));
      const lastToDefine = dialectNamed("2026").extend.findLast(defines);
      // The place follows its line when the file is edited.
      await edit(visitor, lastToDefine, (text) => `More prose.\n\n${text}`);
      const { file, line } = await clickOnMap(visitor, name);
      assert.deepEqual([file, line.trim().split(" ")[0]], [lastToDefine, `:${name}`]);
    }
    await visitor.click("#revert");
  });

  test("a fault leads to the visitor's edit", {}, async (visitor) => {
    const file = first.extend.find((name) => name.includes("numbers"));
    const failsAt = async (place, message) => {
      assert.match(await visitor.rebuild(), /^Stage 1 failed/);
      assert.match(await visitor.text("#remarks"), message);
      assert.doesNotMatch(await visitor.text("#remarks"), /--fuel|(muri|extend)\.retro:/);
      assert.deepEqual(await visitor.follow("#remarks button"), place);
      await visitor.click("#revert");
    };
    await visitor.showRebuild();
    for (const [line, message] of [
      [":zebra ; zebar", /unknown word `zebar`/],
      [":spin repeat again ; spin", /`spin` seems never to end/],
      [":open #1\n:next-one nope ;", /`open` has no `;`/],
    ]) {
      await addCode(visitor, file, line);
      await failsAt({ file, line: line.split("\n")[0] }, message);
    }
    const interpret = /^: interpret\b.*\n/m;
    const kernelFile = sourceThatHas(first.kernel, interpret);
    await edit(visitor, kernelFile, (text) => text.replace(interpret, "$&i drdrdr..\n"));
    await failsAt({ file: kernelFile, line: "i drdrdr.." }, /follows from your edit/);
  });

  test("an image that has not passed stage 2 is not offered", {}, async (visitor) => {
    const [file, line] = [first.extend.at(-1), ":s:length repeat again ;"];
    await visitor.showRebuild();
    await addCode(visitor, file, line);
    await visitor.click("#rebuild");
    await visitor.sees("#verdict", /stage 2/);
    assert.equal(await isOffered(visitor), false);
    await visitor.press("Escape");
    assert.equal(await visitor.text("#verdict"), "Stopped.");
    assert.equal(await isOffered(visitor), false);

    assert.match(await visitor.rebuild(), /^Stage 2 failed/);
    assert.equal(await isOffered(visitor), false);
    assert.match(await visitor.text("#remarks"), /muri.retro seems never to end/);
    assert.deepEqual(await visitor.follow("#remarks button"), { file, line });
  });
}
