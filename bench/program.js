// The program on the paper's whole set of tables.

import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** @returns {import("./report.js").Finding[]} */
export function measureProgram() {
  const start = performance.now();
  const csv = execFileSync(join(process.env.RELEASE ?? "", "layerlab"), ["paper", "--format", "csv"], {
    encoding: "utf8",
  });
  const seconds = (performance.now() - start) / 1000;
  const finest = csv.split("\n").find((line) => line.startsWith("figure2,ramp,0,1e-4,energy,5,4,1024,l2,"));
  return [
    ["round-off: L² error, ramp, k = 5, N = 1024", Number(finest?.split(",").at(-1)), "≤", 1e-13],
    ["`layerlab paper`, s", seconds, "≤", 15],
  ];
}
