// The npm package in a Chromium worker.

import { join } from "node:path";
import { ROOT, serve } from "../tests/browser/harness.js";

/** @typedef {{file: string, places?: (string | number)[], duration?: number}} Request */

/**
 * Runs in the worker: from the text of the file to the stored solution, until `duration` milliseconds have passed.
 * @param {Request & {url: string}} request
 * @returns {Promise<import("./contenders.js").Reply>}
 */
async function timeSolve({ url, file, places = [], duration = 0 }) {
  const { solve } = await import(url);
  const start = performance.now();
  for (let solves = 1; ; solves++) {
    const solution = await solve(file);
    const elapsed = performance.now() - start;
    const values = elapsed >= duration && places.map((x) => solution.value(x));
    solution.free();
    if (values) return { milliseconds: elapsed / solves, values };
  }
}

/** @param {import("playwright-core").Browser} browser */
export async function openWorker(browser) {
  const [site, page] = [await serve(join(ROOT, "target/npm")), await browser.newPage()];
  await page.goto(`${site.url}README.md`);
  const [worker] = await Promise.all([
    page.waitForEvent("worker"),
    page.evaluate('self.worker = new Worker(URL.createObjectURL(new Blob([""]))), 0'),
  ]);
  return {
    solve: (/** @type {Request} */ request) => worker.evaluate(timeSolve, { ...request, url: `${site.url}index.js` }),
    close: () => page.close().finally(site.close),
  };
}
