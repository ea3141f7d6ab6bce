// Runs the tests of all files in one process, so that they share one browser and its compiled wasm module.

import { readdir } from "node:fs/promises";
import { before } from "node:test";

async function load() {
  const names = (await readdir(new URL(".", import.meta.url))).filter((name) => name.endsWith(".test.js"));
  for (const name of names.sort()) await import(`./${name}`);
}

// Or else the run could end, and close the browser, between two files.
const loaded = load();
before(() => loaded);
