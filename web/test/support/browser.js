// Chromium, and a server on the loopback address for it to load the site from.

import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { SITE } from "./site.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
/** Long enough for a busy machine. $PATIENCE, in seconds, makes a broken page fail sooner. */
const PATIENCE_MILLISECONDS = Number(process.env.PATIENCE ?? 120) * 1000;

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found) throw new Error("there is no chromium on PATH; install it, or set CHROMIUM");
  return found;
}

/** Serves the site below a folder's name, as a host of static pages would. */
async function serve() {
  const server = createServer((request, response) => {
    const [, name] = /^\/site\/([\w.]*)$/.exec(request.url) ?? [];
    const path = join(SITE, name || "index.html");
    if (name === undefined || !existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "text/plain" });
    return response.end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

export async function launch() {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  const server = await serve();
  const url = `http://127.0.0.1:${server.address().port}/site/`;
  return {
    url,
    /** Opens a page in a fresh profile. `faults` gathers its errors and its requests elsewhere. */
    async open({ address = url, ...options } = {}) {
      const context = await browser.newContext(options);
      context.setDefaultTimeout(PATIENCE_MILLISECONDS);
      const page = await context.newPage();
      const faults = [];
      const home = new URL(".", address).href;
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.on("request", (request) => {
        const isOwn = [home, "blob:", "data:"].some((start) => request.url().startsWith(start));
        if (!isOwn) faults.push(`a request for ${request.url()}`);
      });
      await page.goto(address);
      return { page, faults };
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

export function chooseDialect(page, name) {
  return page.locator("#dialects label", { hasText: name }).click();
}

/** Presses Rebuild, and gives the verdict. */
export async function rebuild(page) {
  await page.click("#rebuild");
  return page.locator("#verdict:not(.plain)").textContent();
}
