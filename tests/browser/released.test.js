// Links, addresses and a program from release 119ac22 do what they did. This file never changes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { inflateRawSync } from "node:zlib";
import { ROOT, settled } from "./harness.js";
import { pageTest } from "./support.js";

const RECORD = join(ROOT, "tests/released/v1");
const recorded = async (name) => (await readFile(join(RECORD, name), "utf8")).trim();
const unpacked = (link) => String(inflateRawSync(Buffer.from(link.split(".").at(-1), "base64url"))).split("\n");
const values = (page, ids) => Promise.all(ids.map((id) => page.inputValue(`#${id}`)));

for (const [name, eps] of [
  ["compared", "-4"],
  ["table", "-3"],
]) {
  const link = await recorded(`links/${name}.txt`);
  pageTest(
    `the released link "${name}" opens, and a change loses nothing of it`,
    async (page) => {
      assert.deepEqual(await values(page, ["eps", "cells", "k", "mesh"]), [eps, "6", "2", "bakhvalov-s"]);
      await page.fill("#k", "3");
      await settled(page);
      const lines = unpacked(page.url());
      assert.ok(lines.includes("k = 3"));
      assert.deepEqual(
        unpacked(link).filter((line) => !lines.includes(line)),
        [],
      );
    },
    { address: `#${link}` },
  );
}

pageTest(
  "a released iframe shows the views and controls that it names",
  async (page) => {
    const ids = ["mesh-canvas", "cells", "slice-canvas", "eps"];
    assert.deepEqual(await Promise.all(ids.map((id) => page.isVisible(`#${id}`))), [true, true, false, false]);
  },
  { address: `?embed&views=mesh,chart&controls=cells,weight#${await recorded("links/compared.txt")}` },
);

test("a program for the released npm package compiles, and prints what it did", async (t) => {
  const cwd = await mkdtemp(join(tmpdir(), "layerlab-"));
  t.after(() => rm(cwd, { recursive: true }));
  const run = (...words) => execFileSync("node", words, { cwd, encoding: "utf8" });
  await cp(join(ROOT, "target/npm"), join(cwd, "node_modules/layerlab"), { recursive: true });
  await cp(join(RECORD, "program.ts"), join(cwd, "program.ts"));
  await writeFile(join(cwd, "package.json"), '{ "type": "module" }');
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  run(compiler, "--strict", "--module", "nodenext", "--target", "es2022", "program.ts");

  const found = JSON.parse(run("program.js"));
  const { numbers, texts } = JSON.parse(await recorded("program.json"));
  assert.deepEqual(found.texts, texts);
  assert.equal(found.numbers.length, numbers.length);
  for (const [index, old] of numbers.entries()) {
    assert.ok(Math.abs(found.numbers[index] - old) <= 1e-10 * Math.abs(old) + 1e-13, `number ${index + 1}`);
  }
});
