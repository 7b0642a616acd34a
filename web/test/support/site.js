// The site under test: the one in $SITE, or else the one that `cargo xtask web` builds.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { runInNewContext } from "node:vm";
import { CHECKOUT } from "../../build/paths.js";

export const SITE = resolve(process.env.SITE ?? join(CHECKOUT, "target/web"));

if (!existsSync(join(SITE, "index.html"))) {
  throw new Error(`there is no site in ${SITE}; build it with: cargo xtask web`);
}

export const data = structuredClone(
  runInNewContext(`${readFileSync(join(SITE, "data.js"), "utf8")} siteData`),
);

export function dialectNamed(name) {
  return data.dialects.find((dialect) => dialect.name === name);
}

/** A dialect's folder within golden/ and tests/cases/. */
export function folderOf(dialect) {
  return dialect === data.dialects[0] ? "" : `${dialect.name}/`;
}

export function goldenPath(dialect, file = "ngaImage") {
  return join(CHECKOUT, "golden", folderOf(dialect), file);
}

/** The hash that the checkout's golden/ holds for a file, such as `stage1/kernel`. */
export function goldenHash(dialect, file) {
  const lines = readFileSync(goldenPath(dialect, "SHA256SUMS"), "utf8").split("\n");
  return lines.find((line) => line.endsWith(` ${file}`)).slice(0, 64);
}

/** A folder that is removed when the test ends. */
export function scratch(context) {
  const folder = mkdtempSync(join(tmpdir(), "retro-web-"));
  context.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function nga(given, options) {
  const command = [join(SITE, "nga.mjs"), ...given];
  const ran = spawnSync(process.execPath, command, { encoding: "utf8", ...options });
  return { status: ran.status, out: ran.stdout, err: ran.stderr };
}

/** Runs muri and extend under `nga.mjs` on the files of a plan, and gives the paths of their work. */
export function runTools(plan, seed, folder) {
  mkdirSync(folder, { recursive: true });
  const [kernel, image] = [join(folder, "kernel"), join(folder, "ngaImage")];
  const runTool = (tool, ...given) => {
    const script = join(folder, `${tool}.retro`);
    writeFileSync(script, data.tools[tool]);
    const ran = nga([seed, script, ...given], { cwd: CHECKOUT });
    assert.deepEqual(ran, { status: 0, out: "", err: "" });
  };
  runTool("muri", kernel, ...plan.kernel);
  runTool("extend", image, kernel, ...plan.extend);
  return { kernel, image };
}
