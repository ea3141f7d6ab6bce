// The solver's known answers, from the wasm module of the npm package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { solve } from "../../target/npm/node.js";

const read = (name) => readFileSync(new URL(`../cases/${name}`, import.meta.url), "utf8");
const rowsOf = (name) =>
  read(name)
    .split("\n")
    .map((line) => line.split(","));

function assertMeets(solution, x, t, expected, allowed, row) {
  const u = solution.value(x, t === "" ? undefined : Number(t));
  assert.ok(Math.abs(u - Number.parseFloat(expected)) <= Number.parseFloat(allowed), `${row}: ${u}`);
}

test("every expected value is met", async () => {
  const methods = ["method-energy", "method-balanced", "method-duran", "method-varying"];
  let checked = 0;
  for (const name of [...methods, "shift-constant", "shift-echoes", "classic", "cash-14", "jump-source"]) {
    const solution = await solve(read(`${name}.toml`));
    for (const row of rowsOf("expected.csv").filter(([own]) => own === name)) {
      const [, x, t, expected, allowed] = row;
      assertMeets(solution, x, t, expected, allowed, row);
      checked++;
    }
  }
  assert.equal(checked, 86);
});

test("nonlinear problems, systems and delays meet their values", async () => {
  const table = rowsOf("equations/expected.csv");
  let runs = 0;
  for (const name of ["cash-20", "cash-24", "cash-30", "carrier", "burgers", "time-delay", "two-layers-in-one"]) {
    const file = read(`equations/${name}.toml`);
    const rows = table.filter(([own]) => own === name);
    for (const run of new Set(rows.map((row) => row.slice(0, 4).join()))) {
      const [, , eps, tolerance] = run.split(",");
      const solution = await solve(
        `${file.replace(/^eps = .*/m, `eps = "${eps}"`)}\n[method]\ntolerance = "${tolerance}"`,
      );
      for (const row of rows.filter((own) => own.slice(0, 4).join() === run)) {
        const [x, t, unknown, expected, allowed] = row.slice(-5);
        assertMeets(solution.unknown(unknown), x, t, expected, allowed, row);
      }
      runs++;
    }
  }
  assert.equal(runs, 15);
});
