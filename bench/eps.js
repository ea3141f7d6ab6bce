// What a thinner layer costs natively, to a tolerance: on each linear Cash problem that the tests take to ε = 1e-14.

import { cashRuns, problemFile } from "./cases.js";
import { native, race } from "./contenders.js";
import { printHead, printRow } from "./report.js";
import { geometricMean, worst } from "./statistics.js";

const [THICK, THIN] = ["1e-4", "1e-14"];

/** @returns {Promise<import("./report.js").Finding[]>} */
export async function measureEps() {
  const layerlab = native();
  const results = [];
  printHead(["problem", `ε = ${THICK}, ms`, `ε = ${THIN}, ms`]);
  for (const { problem, task, isRight } of cashRuns().filter(({ kind, eps }) => kind === "linear" && eps === THIN)) {
    const [thick, thin] = await race([
      [layerlab, { ...task, file: problemFile(problem, THICK), places: [] }],
      [layerlab, task],
    ]);
    const ratio = thick && thin && isRight(thin.values) ? thin.milliseconds / thick.milliseconds : Infinity;
    results.push({ name: problem, ratio });
    printRow([problem, thick?.milliseconds, thin?.milliseconds]);
  }
  layerlab.close();

  const [what, slowest] = [`ε = ${THIN} against ${THICK}, to a tolerance`, worst(results)];
  const mean = geometricMean(results.map(({ ratio }) => ratio));
  return [
    [`${what}: geometric mean of ${results.length} linear problems, ×`, mean, "≤", 3],
    [`${what}: worst problem (${slowest.name}), ×`, slowest.ratio, "≤", 3],
  ];
}
