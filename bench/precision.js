// The work-precision diagram: the true error against the time, as the tolerance falls.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../tests/browser/harness.js";
import { problemFile } from "./cases.js";
import { native, peer, race } from "./contenders.js";
import { diagram } from "./diagram.js";

const FILE = "docs/work-precision.svg";
const TOLERANCES = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12];
const { abs, cos, exp, max, PI, sqrt } = Math;

/**
 * @typedef {object} Problem One of Cash and Mazzia's, at an ε that all three solvers can handle.
 * @property {number} number
 * @property {string} title
 * @property {string} eps
 * @property {number[]} domain
 * @property {(x: number, eps: number) => number} exact
 */
/** @type {Problem[]} */
const PROBLEMS = [
  {
    number: 4,
    title: "Convection layer",
    eps: "1e-4",
    domain: [-1, 1],
    exact: (x, eps) => exp(x - 1) + exp((-(1 + eps) * (1 + x)) / eps),
  },
  {
    number: 14,
    title: "Two reaction layers",
    eps: "1e-6",
    domain: [-1, 1],
    exact: (x, eps) => cos(PI * x) + exp((x - 1) / sqrt(eps)) + exp(-(x + 1) / sqrt(eps)),
  },
  { number: 17, title: "Interior layer", eps: "1e-6", domain: [-0.1, 0.1], exact: (x, eps) => x / sqrt(eps + x * x) },
  { number: 21, title: "Nonlinear reaction", eps: "1e-4", domain: [0, 1], exact: (x, eps) => exp(-x / sqrt(eps)) },
];

/**
 * Evenly spread, and crowding towards the ends and the middle, where the layers are.
 * @param {number[]} domain
 */
function places([left, right]) {
  const even = Array.from({ length: 998 }, (_, index) => index / 997);
  const distances = Array.from({ length: 200 }, (_, index) => 10 ** (-1 - index / 40));
  const shares = [...even, ...distances.flatMap((d) => [d, 0.5 - d, 0.5 + d, 1 - d])];
  return shares.map((share) => left + share * (right - left));
}

/** @returns {Promise<import("./report.js").Finding[]>} */
export async function drawPrecision() {
  const contenders = { Layerlab: native(), COLNEW: peer("colnew"), solve_bvp: peer("solve_bvp") };
  const panels = [];
  for (const { number, title, eps, domain, exact } of PROBLEMS) {
    const problem = { file: problemFile(`cash-${String(number).padStart(2, "0")}`, eps), places: places(domain) };
    const truth = problem.places.map((x) => exact(x, Number(eps)));
    const curves = Object.values(contenders).map(() => /** @type {import("./diagram.js").Point[]} */ ([]));
    let runners = Object.values(contenders).map((contender, index) => ({ contender, curve: curves[index] }));
    for (const tolerance of TOLERANCES) {
      const replies = await race(runners.map(({ contender }) => [contender, { ...problem, tolerance }]));
      for (const [index, reply] of replies.entries()) {
        if (!reply) continue;
        const error = max(...reply.values.map((value, place) => abs(value - truth[place])));
        runners[index].curve.push({ milliseconds: reply.milliseconds, error });
      }
      // Giving up takes seconds, and a tighter tolerance would end the same way.
      runners = runners.filter((_, index) => replies[index]);
    }
    panels.push({ title: `${title}: Cash ${number}, ε = ${eps}`, curves });
  }
  for (const contender of Object.values(contenders)) contender.close();

  const [loosest, tightest] = [TOLERANCES[0], TOLERANCES[TOLERANCES.length - 1]].map((size) => size.toExponential());
  const caption = `A mark for each tolerance from ${loosest} to ${tightest}, until the solver gives up`;
  writeFileSync(join(ROOT, FILE), diagram(Object.keys(contenders), panels, caption));
  console.log(`\nThe work-precision diagram is in ${FILE}.`);
  return [];
}
