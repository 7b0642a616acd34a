// A browser, and a server on the loopback address for it to load the site from.

import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import puppeteer from "puppeteer-core";
import { SITE } from "./site.js";
import { Visitor } from "./visitor.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Chromium refuses to start as root with its sandbox on. */
const AS_ROOT = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
const BROWSERS = {
  chromium: {
    programs: ["chromium", "chromium-browser", "google-chrome"],
    options: { browser: "chrome", args: ["--disable-gpu", "--disable-quic", ...AS_ROOT] },
  },
  firefox: { programs: ["firefox-esr", "firefox"], options: { browser: "firefox" } },
};

function find(name) {
  const variable = name.toUpperCase();
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = BROWSERS[name].programs.flatMap((it) => folders.map((at) => join(at, it)));
  const found = process.env[variable] ?? candidates.find(existsSync);
  if (!found) throw new Error(`there is no ${name} on PATH; install it, or set ${variable}`);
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

export async function launch(name) {
  const browser = await puppeteer.launch({
    ...BROWSERS[name].options,
    executablePath: find(name),
    defaultViewport: { width: 1200, height: 760 },
    timeout: Visitor.PATIENCE_MILLISECONDS,
  });
  const server = await serve();
  const url = `http://127.0.0.1:${server.address().port}/site/`;
  return {
    /** Opens the page in a fresh profile. */
    async visit({ address = url, viewport } = {}) {
      return Visitor.arrive(await browser.createBrowserContext(), address, { viewport });
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
