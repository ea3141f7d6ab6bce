// A plain static server that keeps the site under a sub-path, and a Chromium to look at it.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SUB_PATH = "/some/where/";
/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".webmanifest": "application/manifest+json",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

/**
 * The server reads from `site.folder`. `site.quirk` may first change a request, or answer it and give true. Both may be
 * changed while it runs.
 */
export async function serve(folder = join(ROOT, "dist")) {
  const server = createServer(async (request, response) => {
    if (site.quirk(request, response)) return;
    const path = new URL(request.url ?? "/", "http://127.0.0.1").pathname;
    const name = path.slice(SUB_PATH.length) || "index.html";
    const body = path.startsWith(SUB_PATH) && (await readFile(join(site.folder, name)).catch(() => undefined));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(body || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const site = {
    folder,
    /** @type {(...exchange: Parameters<import("node:http").RequestListener>) => unknown} */
    quirk: () => false,
    url: `http://127.0.0.1:${port}${SUB_PATH}`,
    close: () => server.close().closeAllConnections(),
  };
  return site;
}

/** @param {string[]} flags */
export function launch(flags = []) {
  const args = ["--disable-background-networking", "--disable-quic", "--disable-gpu", ...flags];
  return chromium.launch({ executablePath: process.env.CHROME, args });
}

/**
 * Waits until the page has done all its work.
 * @param {import("playwright-core").Page} page
 */
export async function settled(page, state = "done") {
  await page.waitForFunction(() => document.body.dataset.state !== "busy", undefined, { timeout: 120_000 });
  assert.equal(await page.getAttribute("body", "data-state"), state, (await page.textContent("#fault")) ?? "");
}

export const VIEWPORT = { width: 1366, height: 768 };

/**
 * Notes each message on the console, and each request to anywhere but the site at `url`, until `stop` is called.
 * @param {import("playwright-core").BrowserContext} context
 * @param {string} url
 */
export function watch(context, url) {
  /** @type {string[]} */
  const complaints = [];
  context.on("console", (message) => complaints.push(message.text()));
  context.on("weberror", (error) => complaints.push(String(error.error())));
  const isOfSite = (/** @type {string} */ address) => address.includes(new URL(url).host + SUB_PATH);
  context.on("request", (request) => {
    // The service worker of an earlier site in this context may still be storing its files.
    const isLeftOver = !isOfSite(request.serviceWorker()?.url() ?? url);
    if (!isOfSite(request.url()) && !isLeftOver) complaints.push(request.url());
  });
  const stop = () => ["console", "weberror", "request"].forEach((event) => context.removeAllListeners(event));
  return { complaints, stop };
}

/**
 * Opens the site in a context of its own, and watches it.
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: VIEWPORT, ...options });
  const page = await context.newPage();
  const { complaints } = watch(context, url);
  await page.goto(url);
  return { page, context, complaints, close: () => context.close() };
}
