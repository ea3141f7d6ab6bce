import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { createServer } from "vite";
import { ROOT, serve, visit } from "./harness.js";
import { assertClose, browser, fill, pageTest, press, scratchFolder } from "./support.js";

/** An empty project with the packed package. Gives its folder, and a function that runs a program there. */
async function project(t) {
  const cwd = await scratchFolder(t);
  const run = (program, ...words) => execFileSync(program, words, { cwd, encoding: "utf8" }).trim();
  await writeFile(join(cwd, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", `./${run("npm", "pack", "--silent", join(ROOT, "target/npm"))}`);
  return { cwd, run };
}

const PROGRAM = `
import { preset, solve, study, type Setup } from "layerlab";
const setup: Setup = { problem: { eps: 1e-20, domain: [0, 1], a: 1, f: "c" }, method: { k: 5 }, parameters: { c: 2 } };
const { rows } = await study(await preset("manufactured"), { cells: [64, 128] });
const refusal = await solve({ problem: { eps: 1, a: "1/2x" } }).then(() => "", (error: Error) => error.message);
const problem = { equation: "eps*y'' = y'", conditions: ["y(0) = 0", "y(1) = 1"], eps: 1e-9 };
const typed = await solve({ problem, method: { mesh: "bakhvalov", k: 5 } });
const keyed = await solve(setup);
await solve({ text: "u'' = F(u) + g", parameters: { "F(y)": "y^3", g: [[0, 0], [1, 1]] } });
const string = await solve({ problem: { equation: "-u'' = L*u", mode: 2 }, unknowns: { L: 0 } });
const eigenvalues: number[] = [string.constants.L.value, string.unknown("u").quantity("L").value, string.eigenvalues[1]];
console.log(JSON.stringify([keyed.value("1 - eps"), rows[1].norms.triple.rate, refusal, typed.value("1 - eps"), typed.reading, eigenvalues]));
`;

test("the packed npm package works, with its types, in an empty Node project", async (t) => {
  const { cwd, run } = await project(t);
  await writeFile(join(cwd, "main.ts"), PROGRAM);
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
  const [value, rate, refusal, typedValue, reading, eigenvalues] = JSON.parse(
    run(process.env.OWN_NODE ?? "node", "main.js"),
  );
  assertClose(value, 2 - 2 / Math.E, 1e-6);
  assertClose(rate, 3, 0.1);
  assert.match(refusal, /^a: .*can mean/);
  assertClose(typedValue, 1 / Math.E, 1e-6);
  assert.match(reading, /one layer at x = 1/);
  for (const eigenvalue of eigenvalues) assertClose(eigenvalue, 4 * Math.PI ** 2, 1e-6);
});

test("the npm package takes a text, with keys and parameters for what that leaves open", async () => {
  const { solve, study } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const text = String.raw`Solve $-\varepsilon u'' = f$ with $u(0) = u(1) = A$, for $N = 8$.`;
  const parameters = { A: 1, f: JSON.parse("[[0, 0], [1, 6]]") };
  const solution = await solve({ text, problem: { eps: 1 }, parameters });
  assertClose(solution.value(0.5), 1.375, 1e-8);
  assert.equal(solution.notes[0], "Nothing uses N.");
  assert.equal((await study({ text, parameters }, { eps: [1, 0.1], cells: [8] })).rows.length, 2);
  await assert.rejects(solve({ text }), /f and A have no values.*character 27/);
  await assert.rejects(solve({ text: 1 }), TypeError);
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

function assertCovers({ value, error }, truth, most) {
  assert.ok(Math.abs(value - truth) <= error && error <= most, `${value} ± ${error} for ${truth}`);
}

test("the npm package gives formulas, constants and eigenvalues, each with its error", async () => {
  const { solve } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const problem = { equation: "-u'' = lambda*u", conditions: "u(0) = u(1) = 0", mode: 3 };
  const string = await solve({ problem, unknowns: { lambda: 0 } });
  assertCovers(string.constants.lambda, 9 * Math.PI ** 2, 1e-6);
  assertCovers(string.quantity("u'(0)"), 3 * Math.PI, 1e-6);
  assert.deepEqual(
    [...string.eigenvalues].map((own) => Math.round(own / Math.PI ** 2)),
    [1, 4, 9, 16, 25],
  );
  assert.throws(() => string.quantity("u(2)"), /has no value/);
  assert.throws(() => string.quantity(0.5), /is a text/);

  const keyed = await solve({ problem: { eps: 1, domain: [0, 1], a: 1, f: 1 }, method: { k: 3 } });
  assertCovers(keyed.quantity("u'(0)"), Math.tanh(0.5), 1e-5);
  assert.deepEqual([keyed.constants, keyed.eigenvalues.length], [{}, 0]);

  const text = "y'' + w^2*y = 0, y(0) = y(1) = 0, y'(0) = w";
  for (const own of [text, `${text}, unknown w = -6`]) {
    const sine = await solve({ text: own, unknowns: { w: 6 }, problem: { guess: "sin(2*pi*x)" } });
    assertCovers(sine.constants.w, 2 * Math.PI, 1e-7);
  }
});

test("the npm package gives values on a half-line, up to an unknown end, beside a jump and along a march", async () => {
  const { solve } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const cases = [
    [{ problem: { equation: "u'' = u", conditions: "u(0) = 1, u(inf) = 0", domain: [0, Infinity] } }, 1e6, 0],
    [{ text: "u'' = 1, u(0) = u(L) = 0, u'(L) = 1", unknowns: { L: 1 } }, 1.5, -0.375],
    [{ text: "u'' = 0, u(0) = u(1) = 0, jump(u, 0.5) = 1, jump(u', 0.5) = 0" }, "0.5 - 1e-30", -0.5],
    [{ text: "u' = v, v' = -u, u(0) = 0, v(0) = 1, 0 < x < 10" }, 10, Math.sin(10)],
  ];
  for (const [setup, x, truth] of cases) {
    const u = await solve(setup);
    assertCovers({ value: u.value(x), error: u.error(x) }, truth, 1e-7);
    assert.ok(u.nodes.every(Number.isFinite) && !u.csv().includes("NaN"), u.reading);
  }
});

test("in the npm package, a study of collocation has no triple norm", async () => {
  const { study } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const setup = { text: "-u'' + u = 2*cos(x), periodic, 0 < x < 2*pi" };
  const { rows, latex } = await study(setup, { cells: [16, 32] });
  assertClose(rows[1].norms.max.rate, 4, 0.1);
  assert.deepEqual([rows[1].scheme, rows[1].norms.triple], ["collocation", { error: NaN, rate: null, marked: true }]);
  assert.doesNotMatch(latex, /triple/);
  await assert.rejects(study(setup, { norm: ["triple"] }), /take max/);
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

const SOLVING = `import { solve } from "layerlab";
const found = solve({ problem: { equation: "-eps*u'' + u' = 1", eps: 1e-9 } }).then((u) => u.value("1 - eps"));`;

/** As a user runs it: Vite's server sets NODE_ENV in this process, which would make it a build for development. */
function viteBuild(cwd, ...words) {
  const env = { ...process.env, NODE_ENV: undefined };
  execFileSync("node", [join(ROOT, "node_modules/vite/bin/vite.js"), "build", ...words], { cwd, env });
}

test("the packed npm package works under Vite, in a page and in a worker, in development and built", async (t) => {
  const { cwd: root } = await project(t);
  await writeFile(join(root, "index.html"), '<script type="module" src="./main.js"></script>');
  await writeFile(join(root, "worker.js"), `${SOLVING} found.then(postMessage);`);
  await writeFile(
    join(root, "main.js"),
    `${SOLVING}
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = async ({ data }) => (window.found = [await found, data]);`,
  );
  viteBuild(root, "--base", "./");
  const built = await serve(join(root, "dist"));
  t.after(built.close);
  const config = { root, logLevel: "silent", server: { host: "127.0.0.1", port: 0 } };
  const server = await (await createServer(config)).listen();
  t.after(() => server.close());
  for (const url of [server.resolvedUrls.local[0], built.url]) {
    const { page, context } = await visit(browser, url);
    const values = await (await page.waitForFunction(() => window.found)).jsonValue();
    for (const value of values) assertClose(value, 1 - 1 / Math.E, 1e-8);
    await context.close();
  }
});

test("the packed npm package works in a bundle for Node", async (t) => {
  const { cwd, run } = await project(t);
  await writeFile(join(cwd, "main.js"), `${SOLVING} found.then(console.log);`);
  await writeFile(join(cwd, "vite.config.js"), "export default { ssr: { noExternal: true } };");
  viteBuild(cwd, "--ssr", "main.js");
  await rm(join(cwd, "node_modules"), { recursive: true });
  assertClose(Number(run("node", "dist/main.js")), 1 - 1 / Math.E, 1e-8);
});

test("a load of the npm package that failed is tried again", async (t) => {
  const site = await serve(join(ROOT, "target/npm"));
  t.after(site.close);
  const { page, context } = await visit(browser, `${site.url}README.md`);
  const attempt = () =>
    page.evaluate(async () => {
      const { preset } = await import("./index.js");
      return preset("paper").then(
        () => "loaded",
        () => "failed",
      );
    });
  await page.route(/\.wasm$|embedded\.js$/, (route) => route.abort());
  assert.equal(await attempt(), "failed");
  await page.unrouteAll();
  assert.equal(await attempt(), "loaded");
  await context.close();
});

pageTest("the scripts of Share solve the present setup", async (page, _, t) => {
  await fill(page, "#equation-input", String.raw`-\varepsilon u'' + c u' = 1, \varepsilon = 0.0001`, "error");
  await press(page, "Add a slider for c");
  await fill(page, "[type=text][data-parameter=c]", 2);
  await press(page, "Share");
  const script = async (language) => {
    await page.selectOption("#share-language", language);
    return page.inputValue("#share-script");
  };
  const { cwd, run } = await project(t);
  await writeFile(join(cwd, "main.js"), await script("javascript"));
  assertClose(Number.parseFloat(run("node", "main.js")), 0.25, 1e-8);
  const program = `layerlab() { "$0" "$@" --format csv; }\n${await script("shell")}`;
  assertClose(Number(run("sh", "-c", program, process.env.LAYERLAB).split("\n")[1].split(",")[2]), 0.25, 1e-8);
  // The wheel's tests run this file.
  assert.equal(await script("python"), await readFile(join(ROOT, "tests/python/shared.txt"), "utf8"));
});

test("in the npm package, a row that fails keeps its place and says why", async () => {
  const { preset, study } = await import(pathToFileURL(join(ROOT, "target/npm/node.js")));
  const plan = { mesh: ["shishkin"], scheme: ["central"], eps: [1e-2], errors: ["two-mesh"] };
  const { rows } = await study(await preset("shock"), { ...plan, cells: [16, 32] });
  assert.deepEqual([rows[0].failure, rows[1].norms.max], [undefined, { error: NaN, rate: null, marked: true }]);
  assert.match(rows[1].failure, /N = 32: no solution was found/);
  await assert.rejects(study(await preset("shock"), { ...plan, cells: [32] }), /no solution was found/);
});
