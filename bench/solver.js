// The paper's example on given meshes, in a Chromium worker and natively.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { natively } from "./contenders.js";
import { printHead, printRow } from "./report.js";
import { median } from "./statistics.js";
import { openWorker } from "./worker.js";

/** @typedef {import("./report.js").Finding} Finding */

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
 * The milliseconds of a solve after one to warm up, as a dragged slider has.
 * @param {Awaited<ReturnType<typeof openWorker>>} worker
 * @param {string} file
 */
async function inBrowser(worker, file) {
  await worker.solve({ file });
  return (await worker.solve({ file })).milliseconds;
}

/**
 * The paper's example against SciPy and LAPACK.
 * @param {import("playwright-core").Browser} browser
 * @returns {Promise<Finding[]>}
 */
export async function measurePaper(browser) {
  const worker = await openWorker(browser);
  /** @type {Finding[]} */
  const findings = [];
  printHead(["N, k", "browser, ms", "native, ms", "SuperLU, ms", "LAPACK, ms"]);
  for (const size of SIZES) {
    const file = example({ cells: size[0], k: size[1] });
    const [ours, theirs] = [(await worker.solve({ file, places: [0.5, 1] })).values, baseline("superlu", size).values];
    assert.ok(
      ours.every((u, index) => Math.abs(u - theirs[index]) < 1e-9),
      `${ours} against ${theirs}`,
    );
    // The browser optimises hot code in the background, which takes longer than a small solve.
    await worker.solve({ file, duration: WARM_UP_MILLISECONDS });
    const [web, native, superlu, lapack] = await inTurns([
      () => inBrowser(worker, file),
      () => natively(file).milliseconds,
      () => 1000 * baseline("superlu", size).seconds,
      () => 1000 * baseline("lapack", size).seconds,
    ]);
    const name = size.join(", ");
    printRow([name, web, native, superlu, lapack]);
    if (size[0] > 128)
      findings.push(
        [`SuperLU ÷ browser (${name})`, superlu / web, "≥", 20],
        [`LAPACK ÷ browser (${name})`, lapack / web, "≥", 3],
      );
    findings.push([`browser ÷ native (${name})`, web / native, "≤", 2]);
  }
  await worker.close();
  return findings;
}

/**
 * What each change to the paper's example costs.
 * @param {import("playwright-core").Browser} browser
 * @returns {Promise<Finding[]>}
 */
export async function measureCosts(browser) {
  const worker = await openWorker(browser);
  /** @type {Finding[]} */
  const findings = [];
  const [usual, small] = [
    { cells: 1024, k: 3 },
    { cells: 512, k: 3, steps: 128 },
  ];
  /** @type {[string, string, string, number][]} */
  const pairs = [
    ["f varies in time, the paper's ramp", example(usual, { f: RAMP }), example(usual), 3],
    ["f does not separate, sin(xt)", example(usual, { f: "sin(x*t)" }), example(usual), 2],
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
  await worker.solve({ file: example(usual), duration: WARM_UP_MILLISECONDS });
  for (const [what, file, base, target] of pairs) {
    const [time, baseTime] = await inTurns([() => inBrowser(worker, file), () => inBrowser(worker, base)], 3 * ROUNDS);
    findings.push([`${what}: time, ×`, time / baseTime, "≤", target]);
    if (what.startsWith("ten"))
      findings.push([`${what}: memory, ×`, natively(file).bytes / natively(base).bytes, "≤", target]);
  }
  await worker.close();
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
