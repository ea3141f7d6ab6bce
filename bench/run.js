// `cargo xtask bench`. Every target is a ratio of times from this one run, or a time that a user would feel.

import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { join } from "node:path";
import { launch } from "../tests/browser/harness.js";
import { measurePage } from "./page.js";
import { measureSolver } from "./solver.js";

/** @typedef {[what: string, value: number, sense: "≤" | "≥", target: number]} Finding */

/** @returns {Finding[]} */
function measureProgram() {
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

const browser = await launch();
console.log(`${cpus().length} × ${cpus()[0].model}, Chromium ${browser.version()}\n`);
const findings = [...(await measureSolver(browser)), ...(await measurePage(browser)), ...measureProgram()];
await browser.close();

console.log("\n| what | measured | target | |\n|---|---|---|---|");
for (const [what, value, sense, target] of findings) {
  const isMet = sense === "≤" ? value <= target : value >= target;
  console.log(`| ${what} | ${Number(value.toPrecision(3))} | ${sense} ${target} | ${isMet ? "met" : "missed"} |`);
}
