// A program that an outsider wrote against the npm package of release 119ac22.

import { preset, solve, study } from "layerlab";
import type { Finding, Formula, Mesh, Norm, Plan, Row, Setup, Solution, Study, Weight } from "layerlab";

const mesh: Mesh = "shishkin";
const weight: Weight = "balanced";
const reaction: Formula = "u + x";
const setup: Setup = {
  version: 1,
  title: "Mine",
  problem: { eps: 1e-12, a: reaction, b: -0.5, f: "tolerance*t", shift: 0.5, domain: [0, 1], end_time: 1 },
  method: { mesh, weight, cells: 16, k: 3, steps: 4, corner_grading: false },
  parameters: { u: 2, tolerance: { value: 3, min: 0, max: 5 } },
};
// A program may read the keys back, with the types that they have.
const keys: Formula[] = [setup.problem.eps, setup.problem.a];

const solution: Solution = await solve(setup);
const numbers: number[] = [solution.value("0.5 + eps"), solution.value(0.75, 0.3), solution.times[1]];
numbers.push(solution.nodes.length, solution.notes.length, keys.length);
const texts: string[] = [solution.csv().split("\n")[0]];
solution.free();

const plan: Plan = { cells: [32, 64], eps: [1e-3], k: [2], mesh: ["duran"], refine: "both", against: "h" };
const report: Study = await study(await preset("manufactured"), plan);
const row: Row = report.rows[1];
const norms: Norm[] = ["l2", "triple", "sup_l2", "triple_q", "max"];
const findings: Finding[] = norms.map((norm) => row.norms[norm]);
numbers.push(row.eps, row.k, row.q ?? -1, row.cells, row.steps ?? -1, ...findings.map((finding) => finding.error));
texts.push(row.mesh, row.weight, report.csv.split("\n")[0], String(report.latex.includes("\\toprule")));
texts.push(String(report.rows[0].norms.l2.rate), String(findings[0].marked));
texts.push(await solve("[problem]\neps = -1\na = 1").then(String, (error: Error) => error.message.split(" ")[0]));

console.log(JSON.stringify({ numbers, texts }));
