// Node cannot fetch a file, so the wasm module is read here.
import { readFileSync } from "node:fs";
import { initSync } from "./layerlab.js";

initSync({ module: readFileSync(new URL("layerlab_bg.wasm", import.meta.url)) });

export * from "./index.js";
