// The solvers that compete on two-point problems, behind one interface.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { median } from "./statistics.js";

/**
 * @typedef {object} Task
 * @property {string} file A problem file with no method.
 * @property {number} tolerance
 * @property {(string | number)[]} places
 */
/** @typedef {{milliseconds: number, values: number[]}} Reply The mean time of a solve, and the values at the places. */
/**
 * @typedef {object} Contender
 * @property {(task: Task, duration: number) => Promise<Reply | null>} solve Solves from nothing, again and again until
 *   `duration` milliseconds have passed. It gives null where the solver reports a failure.
 * @property {() => unknown} close
 */

const ROUNDS = 5;
/** A browser's clock ticks every 0.1 ms. */
const TURN_MILLISECONDS = 10;
/** A solve this long needs no median, and the benchmark cannot afford one. */
const LONG_MILLISECONDS = 250;

/** @param {Task} task */
export function withTolerance({ file, tolerance }) {
  return `${file}\n[method]\ntolerance = "${tolerance}"\n`;
}

/**
 * A program that answers each line with a line of JSON.
 * @param {string[]} command
 * @param {(task: Task, duration: number) => string} request
 * @returns {Contender}
 */
function program([name, ...words], request) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(name, words, { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async solve(task, duration) {
      child.stdin.write(`${request(task, duration)}\n`);
      const line = await lines.next();
      assert.ok(!line.done, `${[name, ...words].join(" ")} has ended without an answer to\n${task.file}`);
      return JSON.parse(line.value);
    },
    close: () => child.stdin.end(),
  };
}

export function native() {
  return program([join(process.env.RELEASE ?? "", "examples/contender")], (task, duration) =>
    [duration, withTolerance(task).replaceAll("\n", "\\n"), ...task.places].join("\t"),
  );
}

/**
 * The time and the peak memory of a solve on a given mesh.
 * @param {string} file
 */
export function natively(file) {
  const answer = execFileSync(join(process.env.RELEASE ?? "", "examples/timings"), [file], { encoding: "utf8" });
  const [seconds, bytes] = answer.split(" ").map(Number);
  return { milliseconds: 1000 * seconds, bytes };
}

/** @param {"colnew" | "solve_bvp"} name */
export function peer(name) {
  return program([process.env.PYTHON ?? "python3", "bench/peers/serve.py", name], (task, duration) =>
    JSON.stringify({ ...task, duration }),
  );
}

/** SciPy's Radau on van der Pol's oscillator. Of a task it reads only the tolerance. */
export function radau() {
  return program([process.env.PYTHON ?? "python3", "bench/peers/radau.py"], ({ tolerance }, duration) =>
    JSON.stringify({ tolerance, duration }),
  );
}

/**
 * Each contender solves its task once, and those whose values are accepted then take turns, so that a machine whose
 * speed drifts treats them alike. It gives their values and median times, and null for the others.
 * @param {[Contender, Task][]} entries
 * @param {(values: number[]) => boolean} isAccepted
 * @returns {Promise<(Reply | null)[]>}
 */
export async function race(entries, isAccepted = () => true) {
  const runners = [];
  for (const [contender, task] of entries) {
    const first = await contender.solve(task, 0);
    const times = /** @type {number[]} */ ([]);
    runners.push({ contender, task, times, first: first && isAccepted(first.values) ? first : null });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { contender, task, times, first } of runners) {
      if (!first || first.milliseconds > LONG_MILLISECONDS) continue;
      const reply = await contender.solve({ ...task, places: [] }, TURN_MILLISECONDS);
      assert.ok(reply, `a solver has failed on a problem that it solved before:\n${task.file}`);
      times.push(reply.milliseconds);
    }
  }
  return runners.map(({ first, times }) => first && { ...first, milliseconds: median(times) ?? first.milliseconds });
}
