// What the tests of the page share.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { mkdtemp, readFile, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { VIEWPORT, launch, serve, settled, visit, watch } from "./harness.js";

/** Any other option needs a context of its own. */
const OPTIONS_OF_A_PAGE = ["viewport", "colorScheme", "reducedMotion"];

/** The site of the running test. */
export let site = await serve();
const sites = [site];
export const browser = await launch(["--process-per-site"]);
after(async () => {
  await browser.close();
  for (const own of sites) own.close();
});

/**
 * Compiling the wasm module costs more than most tests do. The pages of one context and host share a process, in which
 * the engine keeps the machine code for as long as anything holds the module, as this context's first page does.
 */
async function warmContext() {
  const { page, context } = await visit(browser, `${site.url}OFL.txt`);
  const name = (await readdir(site.folder)).find((own) => own.endsWith(".wasm"));
  await page.evaluate(async (url) => void (window.held = await WebAssembly.compileStreaming(fetch(url))), name);
  return context;
}
let warm;

/** Like `visit`, in the warm context. A port that no test has had gives an origin with nothing stored. */
async function visitWarm(address, { viewport = VIEWPORT, ...media }) {
  const context = await (warm ??= warmContext());
  site = await serve();
  sites.push(site);
  const { complaints, stop } = watch(context, site.url);
  const page = await context.newPage();
  await page.setViewportSize(viewport);
  await page.emulateMedia(media);
  await page.goto(site.url + address);
  const close = async () => {
    for (const own of context.pages().slice(1)) await own.close();
    stop();
  };
  return { page, context, complaints, close };
}

/**
 * A test on a freshly opened preset. It fails on any message on the console, and any request that leaves the site.
 * `isCold` gives it the slower code of a first visit, for a test that must catch the page at work.
 */
export function pageTest(name, body, { address = "#paper", state = "done", isCold = false, ...options } = {}) {
  const canShare = !isCold && Object.keys(options).every((key) => OPTIONS_OF_A_PAGE.includes(key));
  const open = () => (canShare ? visitWarm(address, options) : visit(browser, site.url + address, options));
  test(name, async (t) => {
    const { page, context, complaints, close } = await open();
    try {
      await settled(page, state);
      await body(page, context, t);
    } finally {
      await close();
    }
    assert.deepEqual(complaints, []);
  });
}

export async function fill(page, selector, value, state) {
  await page.fill(selector, String(value));
  await settled(page, state);
}

export async function choose(page, selector, value) {
  await page.locator(selector).filter({ visible: true }).selectOption(value);
  await settled(page);
}

export async function press(page, name, state) {
  await page.getByRole("button", { name, exact: true }).click();
  await settled(page, state);
}

export const typed = (key) => `#controls input[type=text][data-key=${key}]`;

export async function openPreset(page, name) {
  await page.goto(`${site.url}#${name}`);
  await settled(page);
}

/** Sets one of the chart's options. */
export async function option(page, key, value) {
  await press(page, "Options");
  await choose(page, `#study-options [data-view=${key}]`, value);
  await page.keyboard.press("Escape");
}

/** U at a place such as "1 + ε", with all its digits. */
export async function u(page, place) {
  const values = await page.getAttribute("#slice-canvas", "data-values");
  const found = values.split("; ").find((part) => part.startsWith(`${place}: `));
  assert.ok(found, values);
  return Number(found.slice(place.length + 2));
}

export function assertClose(found, expected, tolerance) {
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not within ${tolerance} of ${expected}`);
}

/** A fingerprint of what a panel has drawn. */
export async function picture(page, name) {
  const url = await page.locator(`#${name}-canvas`).evaluate((canvas) => canvas.toDataURL());
  return createHash("sha1").update(url).digest("hex");
}

export async function assertRedraws(page, names, action) {
  const pictures = () => Promise.all(names.map((name) => picture(page, name)));
  const before = await pictures();
  await action();
  await settled(page);
  (await pictures()).forEach((drawn, index) =>
    assert.notEqual(drawn, before[index], `${names[index]} after ${action}`),
  );
}

/** The cells of all tables in an element, line by line. */
export function lines(page, selector) {
  return page
    .locator(`${selector} tr`)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

export async function download(page, name, within = page) {
  // Chromium drops a download that follows ten others within a second.
  await page.waitForTimeout(120);
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    within.getByRole("button", { name, exact: true }).last().click(),
  ]);
  return readFile(await file.path());
}

export async function openFile(page, contents, state) {
  const before = page.url();
  await page.setInputFiles("#file", { name: "mine.toml", mimeType: "text/plain", buffer: Buffer.from(contents) });
  await page.waitForFunction((url) => location.href !== url || !document.getElementById("message").hidden, before);
  await settled(page, state);
}

export async function scratchFolder(t) {
  const folder = await mkdtemp(join(tmpdir(), "layerlab-"));
  t.after(() => rm(folder, { recursive: true }));
  return folder;
}
