// What collocation costs natively: a fourth-order layer, conditions that are not local, and a march.

import assert from "node:assert/strict";
import { native, natively, radau } from "./contenders.js";
import { printHead, printRow } from "./report.js";

/** @typedef {import("./report.js").Finding} Finding */

/** The contenders take so many turns, and the least time counts, since other work can only add to it. */
const ROUNDS = 9;
const TOLERANCE = 1e-8;
const [THICK, THIN] = [1e-2, 1e-10];
const CELLS = [2000, 20000];
const NOT_LOCAL = {
  "periodic conditions": "periodic",
  "an inner condition": "u(0) = 0, u(0.5) = 1",
  "a condition at three points": "u(0) = 0, u(1) = u(0.25) + u(0.5)/2",
};
/** u(2) of van der Pol's oscillator, to the digits shown. */
const AT_THE_END = 1.763234540203;
const ERRORS = [1e-6, 1e-10];
/** From loose to tight. */
const TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12];

/** @param {Record<string, string | number>} keys */
function lines(keys) {
  return Object.entries(keys)
    .map(([key, text]) => `${key} = "${text}"\n`)
    .join("");
}

/** @param {Record<string, string | number>} keys */
function problemFile(keys) {
  return `[problem]\n${lines(keys)}`;
}

/** @param {(() => Promise<{milliseconds: number} | null> | {milliseconds: number})[]} solves */
async function leastTimes(solves) {
  const least = solves.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, solve] of solves.entries()) {
      least[index] = Math.min(least[index], (await solve())?.milliseconds ?? Infinity);
    }
  }
  return least;
}

/** @returns {Promise<Finding[]>} */
async function thinLayer() {
  const layerlab = native();
  const solve = (/** @type {number} */ eps) => async () => {
    const keys = { equation: "eps^2*u'''' - u'' = 1", conditions: "u(0) = u'(0) = u(1) = u'(1) = 0", eps };
    const reply = await layerlab.solve({ file: problemFile(keys), tolerance: TOLERANCE, places: [0.5] }, 0);
    assert.ok(reply && Math.abs(reply.values[0] - (1 / 8 - eps / 2)) < TOLERANCE, `the beam is wrong at ε = ${eps}`);
    return reply;
  };
  const [thick, thin] = await leastTimes([solve(THICK), solve(THIN)]);
  layerlab.close();
  printHead(["problem", `ε = ${THICK}, ms`, `ε = ${THIN}, ms`]);
  printRow(["clamped beam", thick, thin]);
  return [[`a fourth-order layer, ε = ${THIN} against ${THICK}: time, ×`, thin / thick, "≤", 3]];
}

/** @returns {Promise<Finding[]>} */
async function moreCells() {
  /** @type {Finding[]} */
  const findings = [];
  printHead(["with", ...CELLS.map((cells) => `N = ${cells}, ms`), ...CELLS.map((cells) => `N = ${cells}, MB`)]);
  for (const [what, conditions] of Object.entries(NOT_LOCAL)) {
    const problem = problemFile({ equation: "-u'' + (2 + sin(2*pi*x))*u = cos(2*pi*x)", conditions, domain: "0, 1" });
    const files = CELLS.map((cells) => `${problem}[method]\n${lines({ mesh: "uniform", cells, k: 4 })}`);
    const times = await leastTimes(files.map((file) => () => natively(file)));
    const bytes = files.map((file) => natively(file).bytes);
    printRow([what, ...times, ...bytes.map((own) => own / 1e6)]);
    findings.push(
      [`ten times the cells, with ${what}: time, ×`, times[1] / times[0], "≤", 12],
      [`ten times the cells, with ${what}: memory, ×`, bytes[1] / bytes[0], "≤", 12],
    );
  }
  return findings;
}

/**
 * The loosest tolerance at which `solve` meets u(2) within `error`, and at the next one too, lest it be luck.
 * @param {(tolerance: number) => Promise<import("./contenders.js").Reply | null>} solve
 * @param {number} error
 */
async function toleranceFor(solve, error) {
  let loosest;
  for (const tolerance of TOLERANCES) {
    const reply = await solve(tolerance);
    const isMet = reply && Math.abs(reply.values[0] - AT_THE_END) <= error;
    if (isMet && loosest) return loosest;
    loosest = isMet ? tolerance : undefined;
  }
  return assert.fail(`no tolerance gives van der Pol's u(2) within ${error}`);
}

/** @returns {Promise<Finding[]>} */
async function oscillator() {
  const equation = "eps*u'' - (1 - u^2)*u' + u = 0";
  const file = problemFile({ equation, conditions: "u(0) = 2, u'(0) = 0", eps: 1e-3, domain: "0, 2" });
  const [layerlab, scipy] = [native(), radau()];
  const ours = (/** @type {number} */ tolerance) => layerlab.solve({ file, tolerance, places: [2] }, 0);
  const theirs = (/** @type {number} */ tolerance) => scipy.solve({ file, tolerance, places: [2] }, 0);
  /** @type {Finding[]} */
  const findings = [];
  printHead(["van der Pol, error in u(2)", "Layerlab's tolerance", "ms", "Radau's tolerance", "ms"]);
  for (const error of ERRORS) {
    const [own, other] = [await toleranceFor(ours, error), await toleranceFor(theirs, error)];
    const [time, otherTime] = await leastTimes([() => ours(own), () => theirs(other)]);
    printRow([error, own, time, other, otherTime]);
    findings.push([`van der Pol, to an error of ${error}: SciPy's Radau ÷ Layerlab`, otherTime / time, "≥", 1]);
  }
  layerlab.close();
  scipy.close();
  return findings;
}

export async function measureOrder() {
  return [...(await thinLayer()), ...(await moreCells()), ...(await oscillator())];
}
