// `node build/site.js OUT`, which `cargo xtask web` runs: writes the site's files to OUT.
// Standard input says what each dialect is made of, in the JSON that xtask/src/web.rs writes.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { gather } from "./data.js";
import { licences } from "./licences.js";
import { readText, WEB } from "./paths.js";

async function bundle(entry, options) {
  const { outputFiles, metafile, warnings } = await build({
    absWorkingDir: WEB,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    target: "es2022",
    legalComments: "none",
    ...options,
  });
  if (warnings.length > 0) throw new Error(`web/${entry}: the bundler has warned of a fault`);
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

async function makeSite(description) {
  const nga = await bundle("src/node/main.ts", {
    platform: "node",
    format: "esm",
    define: { DIALECTS: JSON.stringify(description.dialects.map(({ dialect }) => dialect)) },
  });
  const worker = await bundle("src/worker/main.ts", { minify: true });
  // A page opened from a `file:` URL can load neither a module nor a worker's file. So the page is
  // a classic script, and carries the worker as a string.
  const define = { WORKER_SOURCE: JSON.stringify(worker.text) };
  const page = await bundle("src/page/main.ts", { minify: true, define });
  const style = await bundle("src/page/style/page.css", { minify: true });
  return {
    "nga.mjs": nga.text,
    "data.js": `globalThis.siteData = ${JSON.stringify(gather(description))};\n`,
    "page.js": page.text,
    "page.css": style.text,
    "LICENSES.txt": licences([...nga.inputs, ...worker.inputs, ...page.inputs]),
    "index.html": readText("web/src/page/index.html"),
  };
}

try {
  const out = process.argv[2];
  const files = await makeSite(JSON.parse(readFileSync(0, "utf8")));
  mkdirSync(out, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    const partial = join(out, `.partial-${name}`);
    writeFileSync(partial, text);
    renameSync(partial, join(out, name));
  }
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
