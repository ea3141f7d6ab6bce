import init, * as wasm from "./layerlab.js";

const PLAN_KEYS = ["cells", "steps", "eps", "k", "mesh", "weight", "refine", "against", "scheme", "errors", "norm"];

/** @type {Promise<unknown> | undefined} */
let loading;

/** A bundler may move this file and leave the wasm file behind, as Vite 7's development server does. */
async function load() {
  try {
    await init();
  } catch (error) {
    // Vite's build for browsers takes the file along, and cannot split a worker's code. So it must drop the import.
    // @ts-expect-error Only Vite defines it.
    if (import.meta.env?.PROD && !import.meta.env.SSR) throw error;
    const { default: base64 } = await import("./embedded.js");
    await init({ module_or_path: Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)) });
  }
}

function ready() {
  loading ??= load().catch((error) => {
    // The next call tries again.
    loading = undefined;
    throw error;
  });
  return loading;
}

/**
 * @param {object} table
 * @returns {string[]} its TOML key-value pairs
 */
function pairs(table) {
  const given = Object.entries(table).filter(([, value]) => value !== undefined && value !== null);
  return given.map(([key, value]) => `${JSON.stringify(key)} = ${literal(value)}`);
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value === "object" && value !== null) return `{ ${pairs(value).join(", ")} }`;
  return JSON.stringify(String(value));
}

/**
 * @param {unknown} setup
 * @returns {[string, string | undefined]} a problem file, and the text whose open values it gives
 */
function sources(setup) {
  if (typeof setup === "string") return [setup, undefined];
  if (typeof setup !== "object" || setup === null) {
    throw new TypeError("a setup is the text of a problem file, or an object with the same keys");
  }
  const { text, ...keys } = /** @type {{ text?: unknown }} */ (setup);
  if (text !== undefined && typeof text !== "string") throw new TypeError("text must be a string");
  return [pairs(keys).join("\n"), text];
}

/** @param {unknown} setup */
export async function solve(setup) {
  await ready();
  return new wasm.Solution(...sources(setup));
}

/**
 * @param {unknown} setup
 * @param {object} plan
 */
export async function study(setup, plan = {}) {
  const unknown = Object.keys(plan).find((key) => !PLAN_KEYS.includes(key));
  if (unknown) throw new TypeError(`a plan has no key \`${unknown}\`; its keys are ${PLAN_KEYS.join(", ")}`);
  await ready();
  const [file, text] = sources(setup);
  return wasm.study(file, plan, text);
}

/** @param {string} name */
export async function preset(name) {
  await ready();
  return wasm.preset(String(name));
}

/**
 * @param {wasm.Runs} runs
 * @param {import("./index.js").Run} run
 * @param {number} index
 */
function addRun(runs, run, index) {
  const { name = `run ${index + 1}`, file, arrays, columns = "", eps, ...rest } = run;
  const [unknown] = Object.keys(rest);
  if (unknown) throw new TypeError(`a run has no key \`${unknown}\`; its keys are file, arrays, name, columns, eps`);
  if (eps !== undefined && typeof eps !== "number") throw new TypeError("eps must be a number");
  if (arrays === undefined && (typeof file === "string" || file instanceof Uint8Array)) {
    const bytes = typeof file === "string" ? new TextEncoder().encode(file) : file;
    return runs.add_file(String(name), bytes, String(columns), eps);
  }
  if (file !== undefined || !arrays) throw new TypeError("a run has either `file`, as text or bytes, or `arrays`");
  const all = Object.values(arrays);
  const length = all[0]?.length;
  if (!length || all.some((array) => array?.length !== length)) {
    throw new TypeError(`the arrays of ${name} must be of one length, and not empty`);
  }
  // A null would be taken for 0.
  const numbers = new Float64Array(all.length * length).map((_, at) => {
    const entry = all[Math.floor(at / length)][at % length];
    return typeof entry === "number" ? entry : NaN;
  });
  runs.add_arrays(String(name), Object.keys(arrays), numbers, String(columns), eps);
}

/**
 * @param {unknown} setup
 * @param {import("./index.js").Run | import("./index.js").Run[]} values
 */
export async function check(setup, values) {
  const all = [values].flat();
  if (all.length === 0 || all.some((run) => typeof run !== "object" || run === null)) {
    throw new TypeError("the values are one or more runs, such as { arrays: { x, u } } or { file: text }");
  }
  await ready();
  const runs = new wasm.Runs();
  try {
    all.forEach((run, index) => addRun(runs, run, index));
    return runs.check(...sources(setup));
  } finally {
    runs.free();
  }
}
