// Cash and Mazzia's test set, from the files of the tests.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../tests/browser/harness.js";

/**
 * @typedef {object} Run
 * @property {string} name
 * @property {string} problem
 * @property {string} kind "linear" or "nonlinear"
 * @property {string} eps
 * @property {import("./contenders.js").Task} task
 * @property {(values: number[]) => boolean} isRight The one rule for all solvers.
 */

/** @param {string} name */
function read(name) {
  return readFileSync(join(ROOT, "tests/cases/equations", name), "utf8");
}

/**
 * @param {string} problem
 * @param {string} eps
 */
export function problemFile(problem, eps) {
  return read(`${problem}.toml`).replace(/^eps = .*$/m, `eps = "${eps}"`);
}

/** @returns {Run[]} */
export function cashRuns() {
  /** @type {Map<string, string[][]>} */
  const rowsByRun = new Map();
  for (const line of read("expected.csv").match(/^cash-.*$/gm) ?? []) {
    const row = line.split(",");
    const name = `${row[0]}, ε = ${row[2]}`;
    rowsByRun.set(name, [...(rowsByRun.get(name) ?? []), row]);
  }
  return [...rowsByRun].map(([name, rows]) => {
    const [problem, kind, eps, tolerance] = rows[0];
    const checks = rows.map(([, , , , place, , , value, allowed]) => ({ place, value: +value, allowed: +allowed }));
    return {
      name,
      problem,
      kind,
      eps,
      task: { file: problemFile(problem, eps), tolerance: +tolerance, places: checks.map(({ place }) => place) },
      isRight: (values) => checks.every(({ value, allowed }, index) => Math.abs(values[index] - value) <= allowed),
    };
  });
}
