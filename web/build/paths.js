// Where the checkout is, and reading its files.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const CHECKOUT = join(WEB, "..");

export function readBytes(path) {
  return readFileSync(join(CHECKOUT, path));
}

/** The text of a file, with LF line ends whatever the checkout has. */
export function readText(path) {
  const bytes = readBytes(path);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replaceAll("\r\n", "\n");
  } catch {
    throw new Error(`${path}: the page can only carry text that is UTF-8`);
  }
}
