// The licences of everything that the site's scripts hold.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readText, WEB } from "./paths.js";

/** `inputs` are the paths of the files that were bundled. */
export function licences(inputs) {
  const folders = inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
  const packages = [...new Set(folders)].filter(Boolean).sort();
  const sections = [section("retro-selfhost", "LICENSE"), ...packages.map(packageSection)];
  return sections.join("\n\n");
}

function packageSection(folder) {
  const { name, version } = JSON.parse(readText(`web/${folder}/package.json`));
  const file = readdirSync(join(WEB, folder)).find((file) => /^licen[sc]e/i.test(file));
  if (!file) throw new Error(`web/${folder}: the package has no licence file`);
  return section(`${name} ${version}`, `web/${folder}/${file}`);
}

function section(title, path) {
  return `${title}\n${"=".repeat(title.length)}\n\n${readText(path).trim()}\n`;
}
