import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cp, readFile, readdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { ROOT, serve, settled, visit } from "./harness.js";
import { assertClose, browser, fill, pageTest, press, scratchFolder, site as usualSite, u } from "./support.js";

const DIST = join(ROOT, "dist");
const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller !== null);
const hash = (bytes) => `sha256-${createHash("sha256").update(bytes).digest("base64")}`;

/** A copy of the site in which the page and the names of the wasm module and its glue code differ. */
async function olderBuild(folder) {
  await cp(DIST, folder, { recursive: true });
  const glue = (await readdir(folder)).find((name) => /^layerlab-web-.*\.js$/.test(name));
  const stem = glue.replace(".js", "");
  const renamed = (text) => text.replaceAll(stem, "layerlab-web-older");
  let manifest = await readFile(join(folder, "offline.js"), "utf8");
  const edits = {
    "index.html": (text) => renamed(text).replace("<body", "<body data-older"),
    [glue]: (text) => `${text};self.isOlder = true;`,
    "worker.js": (text) => `${text}// older`,
  };
  for (const [name, edit] of Object.entries(edits)) {
    const text = await readFile(join(folder, name), "utf8");
    await writeFile(join(folder, name), edit(text));
    manifest = manifest.replace(hash(text), hash(edit(text)));
  }
  for (const name of [glue, `${stem}_bg.wasm`]) await rename(join(folder, name), join(folder, renamed(name)));
  await writeFile(join(folder, "offline.js"), renamed(manifest));
  return folder;
}

/** Whether the page and each of its workers are of the older build. */
async function ages(page) {
  await settled(page);
  const workers = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.isOlder === true)));
  return [...new Set([await page.evaluate(() => "older" in document.body.dataset), ...workers])];
}

test("the site is at most 1500 kB, gzipped", async () => {
  const sizes = await Promise.all(
    (await readdir(DIST)).map(async (name) => gzipSync(await readFile(join(DIST, name))).length),
  );
  const total = sizes.reduce((sum, size) => sum + size);
  assert.ok(total <= 1_500_000, `${total} bytes`);
});

test("after one visit the page opens and solves with no network", async () => {
  const site = await serve();
  const { page, context } = await visit(browser, `${site.url}#paper`);
  await controlled(page);
  site.close();
  await context.setOffline(true);
  await page.reload();
  await settled(page);
  await fill(page, "#cells", 4);
  assertClose(await u(page, "1 + ε"), 0.8412904077, 1e-9);
  await context.close();
});

test("a new release replaces an older one whole, and a half-uploaded one does not", async (t) => {
  const older = await olderBuild(await scratchFolder(t));
  const site = await serve(older);
  t.after(site.close);
  const { page, context } = await visit(browser, `${site.url}#paper`);
  await controlled(page);
  await fill(page, "#cells", 4);

  site.folder = await scratchFolder(t);
  await cp(DIST, site.folder, { recursive: true });
  await cp(join(older, "worker.js"), join(site.folder, "worker.js"));
  const fate = await page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    while (installing?.state === "installing") await new Promise((resolve) => setTimeout(resolve, 20));
    return installing?.state ?? "redundant";
  });
  assert.equal(fate, "redundant");

  site.folder = DIST;
  await page.reload();
  assert.deepEqual(await ages(page), [true]);
  await Promise.all([page.waitForEvent("load"), page.click("#reload")]);
  assert.deepEqual(await ages(page), [false]);
  assertClose(await u(page, "1 + ε"), 0.8412904077, 1e-9);
  await page.waitForFunction(async () => (await navigator.serviceWorker.ready).active.state === "activated");
  assert.equal(await page.evaluate(async () => (await caches.keys()).length), 1);
  await context.close();
});

test("only the tab that agrees takes a new release, and another keeps its build", async (t) => {
  const site = await serve(await olderBuild(await scratchFolder(t)));
  t.after(site.close);
  const { page: lecture, context } = await visit(browser, `${site.url}#paper`);
  await controlled(lecture);
  site.folder = DIST;
  const other = await context.newPage();
  await other.goto(site.url);
  await Promise.all([other.waitForEvent("load"), other.click("#reload")]);
  assert.deepEqual(await ages(other), [false]);

  // New workers need files that the host no longer has.
  await Promise.all(lecture.workers().map((worker) => worker.evaluate(() => void setTimeout(() => self.close()))));
  await fill(lecture, "#cells", 4);
  assertClose(await u(lecture, "1 + ε"), 0.8412904077, 1e-9);
  assert.deepEqual(await ages(lecture), [true]);
  await Promise.all([lecture.waitForEvent("load"), lecture.click("#reload")]);
  assert.deepEqual(await ages(lecture), [false]);
  await context.close();
});

for (const [successor, worker] of [
  ["another project", undefined],
  ["`cargo xtask serve`", "www/retire.js"],
]) {
  test(`the stored site leaves an address that ${successor} takes over`, async (t) => {
    const site = await serve();
    t.after(site.close);
    const { page, context } = await visit(browser, site.url);
    await controlled(page);
    site.folder = await scratchFolder(t);
    await writeFile(join(site.folder, "index.html"), "<p id=other>Other</p>");
    if (worker) await cp(join(ROOT, worker), join(site.folder, "offline.js"));
    await page.reload({ waitUntil: "commit" });
    if (worker) {
      const client = await context.newCDPSession(page);
      await client.send("ServiceWorker.enable");
      const isWaiting = async () => Boolean((await navigator.serviceWorker.getRegistration())?.waiting);
      for (let polls = 1; (await page.evaluate(() => caches.keys())).length > 0; polls++) {
        await page.waitForTimeout(50);
        // Chromium lets a successor wait for up to five minutes, while it takes the old worker to be busy.
        if (polls % 100 === 0 && (await page.evaluate(isWaiting))) await client.send("ServiceWorker.stopAllWorkers");
      }
      await page.reload();
    }
    await page.waitForSelector("#other");
    const left = () => Promise.all([navigator.serviceWorker.getRegistrations(), caches.keys()]);
    assert.deepEqual(await page.evaluate(left), [[], []]);
    await context.close();
  });
}

pageTest(
  "the page has a manifest with its icons, asks for lasting storage, and lets figures be zoomed",
  async (page) => {
    const client = await page.context().newCDPSession(page);
    const { errors, data } = await client.send("Page.getAppManifest");
    assert.deepEqual([errors, JSON.parse(data).display], [[], "standalone"]);
    for (const { src } of JSON.parse(data).icons) assert.ok((await readdir(DIST)).includes(src), src);
    await page.addInitScript(() => (navigator.storage.persist = async () => (window.hasAsked = true)));
    await page.reload();
    await page.waitForFunction(() => window.hasAsked);
    assert.match(await page.$eval("canvas", (canvas) => getComputedStyle(canvas).touchAction), /pinch-zoom/);
  },
);

for (const [cause, spoil] of [
  ["is damaged", (page) => page.route("**/*.wasm", (route) => route.fulfill({ body: "no wasm" }))],
  ["has no glue code", (page) => page.route("**/layerlab-web-*.js", (route) => route.abort())],
  ["is switched off", (page) => page.addInitScript(() => delete window.WebAssembly)],
]) {
  test(`a page whose wasm ${cause} says so`, async () => {
    const context = await browser.newContext({ serviceWorkers: "block" });
    const page = await context.newPage();
    await spoil(page);
    await page.goto(usualSite.url);
    await page.getByText("Layerlab could not start").waitFor();
    assert.equal(await page.getAttribute("body", "data-state"), "error");
    await context.close();
  });
}

pageTest("a canvas that gives back noise is not exported as a picture", async (page) => {
  await page.evaluate(() => {
    CanvasRenderingContext2D.prototype.getImageData = (x, y, width, height) =>
      new ImageData(
        new Uint8ClampedArray(4 * width * height).map((_, index) => (index * 37) % 251),
        width,
      );
  });
  await press(page, "Numbers and export of the slice");
  await press(page, "PNG");
  assert.match(await page.innerText("#numbers-refusal"), /scrambles.*Export SVG/);
});
