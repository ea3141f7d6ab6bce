// `cargo xtask bench`. Every target is a ratio of times from this one run, or a time that a user would feel.
// Usage: run.js PART...

import { cpus } from "node:os";
import { launch } from "../tests/browser/harness.js";
import { measureCash } from "./cash.js";
import { measureEps } from "./eps.js";
import { measureOrder } from "./order.js";
import { measurePage } from "./page.js";
import { drawPrecision } from "./precision.js";
import { measureProgram } from "./program.js";
import { measureReading } from "./reading.js";
import { printFindings } from "./report.js";
import { measureCosts, measurePaper } from "./solver.js";
import { measureWasm } from "./wasm.js";

/** @typedef {import("./report.js").Finding} Finding */

/** @type {import("playwright-core").Browser | undefined} */
let browser;

/** @param {(browser: import("playwright-core").Browser) => Promise<Finding[]>} measure */
function inChromium(measure) {
  return async () => measure((browser ??= await launch()));
}

/**
 * crates/xtask/src/bench.rs builds what each of them needs.
 * @type {Record<string, () => Finding[] | Promise<Finding[]>>}
 */
const PARTS = {
  cash: measureCash,
  precision: drawPrecision,
  eps: measureEps,
  order: measureOrder,
  wasm: inChromium(measureWasm),
  paper: inChromium(measurePaper),
  costs: inChromium(measureCosts),
  page: inChromium(measurePage),
  program: measureProgram,
  reading: measureReading,
};

const findings = [];
const durations = [];
for (const name of process.argv.slice(2)) {
  const start = performance.now();
  findings.push(...(await PARTS[name]()));
  durations.push(`${name} ${Math.round((performance.now() - start) / 1000)} s`);
}
if (findings.length > 0) printFindings(findings);
console.log(`\n${cpus().length} × ${cpus()[0].model}${browser ? `, Chromium ${browser.version()}` : ""}`);
console.log(`The parts took: ${durations.join(", ")}`);
await browser?.close();
