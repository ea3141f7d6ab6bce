import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cp, mkdtemp, readFile, readdir, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { ROOT, serve, settled, visit } from "./harness.js";
import { assertClose, browser, fill, u } from "./support.js";

const DIST = join(ROOT, "dist");
const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller !== null);
const hash = (bytes) => `sha256-${createHash("sha256").update(bytes).digest("base64")}`;

async function scratchFolder(t) {
  const folder = await mkdtemp(join(tmpdir(), "layerlab-"));
  t.after(() => rm(folder, { recursive: true }));
  return folder;
}

/** A copy of the site in which the page, the worker's script and the name of the wasm module differ. */
async function olderBuild(folder) {
  await cp(DIST, folder, { recursive: true });
  const wasm = (await readdir(folder)).find((name) => name.endsWith(".wasm"));
  await rename(join(folder, wasm), join(folder, "older.wasm"));
  let manifest = (await readFile(join(folder, "offline.js"), "utf8")).replace(wasm, "older.wasm");
  const edits = {
    "index.html": (text) => text.replaceAll(wasm, "older.wasm").replace("<body", "<body data-older"),
    "worker.js": (text) => `${text}self.isOlder = true;`,
  };
  for (const [name, edit] of Object.entries(edits)) {
    const text = await readFile(join(folder, name), "utf8");
    await writeFile(join(folder, name), edit(text));
    manifest = manifest.replace(hash(text), hash(edit(text)));
  }
  await writeFile(join(folder, "offline.js"), manifest);
  return folder;
}

/** Whether the page and each of its workers are of the older build. */
async function ages(page) {
  await settled(page);
  const workers = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.isOlder === true)));
  return [...new Set([await page.evaluate(() => "older" in document.body.dataset), ...workers])];
}

test("the site is at most 1100 kB, gzipped", async () => {
  const sizes = await Promise.all(
    (await readdir(DIST)).map(async (name) => gzipSync(await readFile(join(DIST, name))).length),
  );
  const total = sizes.reduce((sum, size) => sum + size);
  assert.ok(total <= 1_100_000, `${total} bytes`);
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

const PROGRAM = `
import { preset, solve, study, type Setup } from "layerlab";
const setup: Setup = { problem: { eps: 1e-20, domain: [0, 1], a: 1, f: "c" }, method: { k: 5 }, parameters: { c: 2 } };
const { rows } = await study(await preset("manufactured"), { cells: [64, 128] });
const refusal = await solve({ problem: { eps: 1, a: "1/2x" } }).then(() => "", (error: Error) => error.message);
const problem = { equation: "eps*y'' = y'", conditions: ["y(0) = 0", "y(1) = 1"], eps: 1e-9 };
const typed = await solve({ problem, method: { mesh: "bakhvalov", k: 5 } });
const keyed = await solve(setup);
console.log(JSON.stringify([keyed.value("1 - eps"), rows[1].norms.triple.rate, refusal, typed.value("1 - eps"), typed.reading]));
`;

test("the packed npm package works, with its types, in an empty Node project", async (t) => {
  const cwd = await scratchFolder(t);
  const run = (program, ...words) => execFileSync(program, words, { cwd, encoding: "utf8" }).trim();
  await writeFile(join(cwd, "package.json"), '{ "type": "module" }');
  await writeFile(join(cwd, "main.ts"), PROGRAM);
  run("npm", "install", "--offline", "--no-audit", `./${run("npm", "pack", "--silent", join(ROOT, "target/npm"))}`);
  run(
    "node",
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "main.ts",
  );
  const [value, rate, refusal, typedValue, reading] = JSON.parse(run("node", "main.js"));
  assertClose(value, 2 - 2 / Math.E, 1e-6);
  assertClose(rate, 3, 0.1);
  assert.match(refusal, /^a: .*can mean/);
  assertClose(typedValue, 1 / Math.E, 1e-6);
  assert.match(reading, /one layer at x = 1/);
});

test("the npm package solves to a tolerance, and tells each error", async () => {
  const { solve } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const problem = { equation: "-eps*u'' + u' = 0", conditions: ["u(0) = 0", "u(1) = 1"], eps: 1e-9 };
  for (const [method, most] of [
    [{}, 1e-8],
    [{ tolerance: 1e-11 }, 1e-11],
    [{ k: 3 }, 1e-3],
  ]) {
    const solution = await solve({ problem, method });
    assertClose(solution.value("1 - eps"), 1 / Math.E, solution.error("1 - eps"));
    assert.ok(solution.estimate <= most && solution.warning === undefined, String(solution.estimate));
  }
  assert.match((await solve({ problem, method: { mesh: "uniform" } })).warning, /estimated error/);
  await assert.rejects(solve({ problem: { equation: "u'' + pi^2*u = 1" } }), /resonance/);
});

test("the npm package solves a system, and gives each unknown", async () => {
  const { solve } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const equation = ["y'' = v", "eps^2*v'' - v + 1 = 0"];
  const beam = await solve({ problem: { equation, conditions: "y(0) = y'(0) = y(1) = y'(1) = 0", eps: 0.01 } });
  assert.deepEqual(beam.unknowns, ["y", "v"]);
  assertClose(beam.value(0.5), -0.12, beam.error(0.5));
  assertClose(beam.unknown("v").value(0), -49, beam.unknown("v").error(0));
  assert.throws(() => beam.unknown("w"), /the unknowns are y, v/);
});

test("the npm package works in a browser", async (t) => {
  const site = await serve(join(ROOT, "target/npm"));
  t.after(site.close);
  const { page, context } = await visit(browser, `${site.url}README.md`);
  const value = await page.evaluate(async (url) => {
    const { solve } = await import(url);
    return (await solve({ problem: { eps: 1e-9, a: 4, f: 1 } })).value(1);
  }, `${site.url}index.js`);
  assertClose(value, 0.25, 1e-6);
  await context.close();
});
