// Runs a script under `nga.mjs`.

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dialectNamed, goldenPath, nga, scratch } from "./site.js";

export const imageOf = (name) => goldenPath(dialectNamed(name));

/** Runs a text as the script `s`, in a new folder that also holds `files`. */
export function runScript(context, text, { dialect = "2019", given = [], files = {}, input } = {}) {
  const cwd = scratch(context);
  for (const [name, bytes] of Object.entries({ s: text, ...files })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), bytes);
  }
  return { cwd, ran: nga([imageOf(dialect), "s", ...given], { cwd, input }) };
}
