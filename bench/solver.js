// The solver in a Chromium worker and natively, against SciPy and LAPACK.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ROOT, serve } from "../tests/browser/harness.js";
import { median } from "./statistics.js";

/** @typedef {import("./run.js").Finding} Finding */

const SIZES = [
  [128, 3],
  [1024, 2],
  [1024, 5],
  [2048, 3],
];
/** All contenders take turns this often, so that a machine whose speed drifts treats them alike. */
const ROUNDS = 7;
const WARM_UP_MILLISECONDS = 1000;
const TYPED = "u_t - eps^2*u_xx + 2*cosh(x-1)*u - (1 + x^2/2)*u(x - 1, t) = exp(x/2)";
const TWO_SHIFTS = "-eps*u'' + u' + 3*u - u(x - 1) + u(x + 0.5) = 1";
const RAMP = "exp(x/2)*if(t < 1/2, t^2*(12 - 16*t), 1)";

/**
 * The paper's example as a problem file.
 * @param {Record<string, number>} method
 * @param {Record<string, string>} changes
 */
function example(method, changes = {}) {
  const problem = { eps: "1e-4", end_time: "1", a: "2*cosh(x-1)", b: "-(1 + x^2/2)", f: "exp(x/2)", ...changes };
  const lines = (/** @type {object} */ table) =>
    Object.entries(table)
      .map(([key, text]) => `${key} = "${text}"\n`)
      .join("");
  return `[problem]\n${lines(problem)}[method]\n${lines(method)}`;
}

/**
 * A typed equation on the paper's domain.
 * @param {Record<string, number>} method
 * @param {string} equation
 */
function typed(method, equation) {
  return example(method, { a: "", b: "", f: "", domain: "0, 2", equation });
}

/** @param {string} file */
function natively(file) {
  const answer = execFileSync(join(process.env.RELEASE ?? "", "examples/timings"), [file], { encoding: "utf8" });
  const [seconds, bytes] = answer.split(" ").map(Number);
  return { milliseconds: 1000 * seconds, bytes };
}

/**
 * @param {string} method
 * @param {number[]} size
 * @returns {{seconds: number, values: number[]}}
 */
function baseline(method, size) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  return JSON.parse(
    execFileSync(process.env.PYTHON ?? "python3", ["bench/baseline.py", method, ...size.map(String)], {
      env,
      encoding: "utf8",
    }),
  );
}

/**
 * Runs in the worker: from the text of the file to the stored solution.
 * @param {string[]} request
 * @returns {Promise<{milliseconds: number, values: number[]}>}
 */
async function timeSolve([url, file]) {
  const { solve } = await import(url);
  const start = performance.now();
  const solution = await solve(file);
  const result = { milliseconds: performance.now() - start, values: [solution.value(0.5), solution.value(1)] };
  solution.free();
  return result;
}

/**
 * @param {import("playwright-core").Browser} browser
 * @returns {Promise<Finding[]>}
 */
export async function measureSolver(browser) {
  const [site, page] = [await serve(join(ROOT, "target/npm")), await browser.newPage()];
  await page.goto(`${site.url}README.md`);
  const [worker] = await Promise.all([
    page.waitForEvent("worker"),
    page.evaluate('self.worker = new Worker(URL.createObjectURL(new Blob([""]))), 0'),
  ]);
  const solve = (/** @type {string} */ file) => worker.evaluate(timeSolve, [`${site.url}index.js`, file]);
  // Each round has one run to warm up, as a dragged slider has.
  const inBrowser = async (/** @type {string} */ file) => (await solve(file), (await solve(file)).milliseconds);

  /** @type {Finding[]} */
  const findings = [];
  console.log("| N, k | browser, ms | native, ms | SuperLU, ms | LAPACK, ms |\n|---|---|---|---|---|");
  for (const size of SIZES) {
    const file = example({ cells: size[0], k: size[1] });
    const [ours, theirs] = [(await solve(file)).values, baseline("superlu", size).values];
    assert.ok(
      ours.every((u, index) => Math.abs(u - theirs[index]) < 1e-9),
      `${ours} against ${theirs}`,
    );
    // The browser optimises hot code in the background, which takes longer than a small solve.
    for (const start = performance.now(); performance.now() - start < WARM_UP_MILLISECONDS;) await solve(file);
    const [web, native, superlu, lapack] = await inTurns([
      () => inBrowser(file),
      () => natively(file).milliseconds,
      () => 1000 * baseline("superlu", size).seconds,
      () => 1000 * baseline("lapack", size).seconds,
    ]);
    const name = size.join(", ");
    console.log(
      `| ${name} | ${[web, native, superlu, lapack].map((time) => Number(time.toPrecision(3))).join(" | ")} |`,
    );
    if (size[0] > 128)
      findings.push(
        [`SuperLU ÷ browser (${name})`, superlu / web, "≥", 20],
        [`LAPACK ÷ browser (${name})`, lapack / web, "≥", 3],
      );
    findings.push([`browser ÷ native (${name})`, web / native, "≤", 2]);
  }

  const [usual, small] = [
    { cells: 1024, k: 3 },
    { cells: 512, k: 3, steps: 128 },
  ];
  /** @type {[string, string, string, number][]} */
  const pairs = [
    ["f varies in time, the paper's ramp", example(usual, { f: RAMP }), example(usual), 3],
    ["f varies in time, sin(xt)", example(usual, { f: "sin(x*t)" }), example(usual), 3],
    [
      "a and b vary in time",
      example(usual, { a: "2*cosh(x-1) + x*sin(t)", b: "-(1 + x^2/2)*cos(t)" }),
      example(usual),
      15,
    ],
    ["corner grading", example({ ...usual, corner_grading: 1 }), example(usual), 10],
    ["ε = 1e-12 against 1e-2", example(usual, { eps: "1e-12" }), example(usual, { eps: "1e-2" }), 1.3],
    ["typed as an equation", typed(usual, TYPED), example(usual), 1.1],
    ["ten times the cells, two shifts", typed({ cells: 10240, k: 3 }, TWO_SHIFTS), typed(usual, TWO_SHIFTS), 12],
    ["ten times the cells", example({ ...small, cells: 5120 }), example(small), 12],
    ["ten times the steps", example({ ...small, steps: 1280 }), example(small), 12],
  ];
  for (const [what, file, base, target] of pairs) {
    const [time, baseTime] = await inTurns([() => inBrowser(file), () => inBrowser(base)], 3 * ROUNDS);
    findings.push([`${what}: time, ×`, time / baseTime, "≤", target]);
    if (what.startsWith("ten"))
      findings.push([`${what}: memory, ×`, natively(file).bytes / natively(base).bytes, "≤", target]);
  }
  await page.close();
  site.close();
  return findings;
}

/** @param {(() => number | Promise<number>)[]} contenders */
async function inTurns(contenders, rounds = ROUNDS) {
  const times = contenders.map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of contenders.entries()) times[index].push(await measure());
  }
  return times.map(median);
}
