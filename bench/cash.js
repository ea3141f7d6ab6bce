// Cash and Mazzia's test set, natively, against COLNEW and SciPy's solve_bvp.

import { cashRuns } from "./cases.js";
import { native, peer, race } from "./contenders.js";
import { printHead, printRow } from "./report.js";
import { geometricMean, median, worst } from "./statistics.js";

/** @typedef {import("./report.js").Finding} Finding */
/** @typedef {{name: string, kind: string, times: (number | undefined)[]}} Result A wrong answer has no time. */

const NAMES = ["Layerlab", "COLNEW", "solve_bvp"];
/** solve_bvp bounds the residual, which is mostly far larger than the error: 1e-8 would ask more of it than of others. */
const RESIDUAL_TOLERANCE = 1e-6;

/**
 * Layerlab against a peer, on the runs that both get right.
 * @param {Result[]} results
 * @param {string} peerName
 * @param {{speedUp: number, slowDown?: number}} targets
 * @returns {Finding[]}
 */
function against(results, peerName, targets) {
  const shared = results.flatMap(({ name, kind, times }) => {
    const [ours, theirs] = [times[0], times[NAMES.indexOf(peerName)]];
    return ours && theirs ? [{ name, kind, ratio: ours / theirs }] : [];
  });
  const speedUps = (/** @type {typeof shared} */ runs) => runs.map(({ ratio }) => 1 / ratio);
  const [what, slowest] = [`${peerName} ÷ native`, worst(shared)];
  return [
    [`${what}: geometric mean of ${shared.length} runs`, geometricMean(speedUps(shared)), "≥", targets.speedUp],
    ...["linear", "nonlinear"].map((kind) => {
      const runs = shared.filter((run) => run.kind === kind);
      return /** @type {Finding} */ ([`${what}: of the ${runs.length} ${kind} ones`, geometricMean(speedUps(runs))]);
    }),
    // A few runs on which a peer struggles raise the mean, and not this.
    [`${what}: median`, median(speedUps(shared))],
    [`native ÷ ${peerName}: worst run (${slowest.name})`, slowest.ratio, "≤", targets.slowDown],
  ];
}

/** @returns {Promise<Finding[]>} */
export async function measureCash() {
  const [layerlab, colnew, scipy] = [native(), peer("colnew"), peer("solve_bvp")];
  /** @type {Result[]} */
  const results = [];
  printHead(["run", ...NAMES.map((name) => `${name}, ms`)]);
  for (const { name, kind, task, isRight } of cashRuns()) {
    const replies = await race(
      [
        [layerlab, task],
        [colnew, task],
        [scipy, { ...task, tolerance: RESIDUAL_TOLERANCE }],
      ],
      isRight,
    );
    const times = replies.map((reply) => reply?.milliseconds);
    results.push({ name, kind, times });
    printRow([name, ...times]);
  }
  for (const contender of [layerlab, colnew, scipy]) contender.close();

  const tallies = NAMES.flatMap((name, index) => {
    const times = results.flatMap((result) => result.times[index] ?? []);
    return /** @type {Finding[]} */ ([
      [`${name}: right, of ${results.length} Cash runs`, times.length, "≥", index === 0 ? results.length : undefined],
      [`${name}: geometric mean of those, ms`, geometricMean(times)],
    ]);
  });
  return [
    ...tallies,
    ...against(results, "COLNEW", { speedUp: 2, slowDown: 3 }),
    ...against(results, "solve_bvp", { speedUp: 100 }),
  ];
}
