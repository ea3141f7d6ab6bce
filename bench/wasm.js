// Cash and Mazzia's test set in a Chromium worker, against native code.

import { cashRuns } from "./cases.js";
import { native, race, withTolerance } from "./contenders.js";
import { geometricMean, worst } from "./statistics.js";
import { openWorker } from "./worker.js";

const WARM_UP_MILLISECONDS = 30;

/**
 * @param {import("playwright-core").Browser} browser
 * @returns {Promise<import("./report.js").Finding[]>}
 */
export async function measureWasm(browser) {
  const [runs, layerlab, worker] = [cashRuns(), native(), await openWorker(browser)];
  /** @type {import("./contenders.js").Contender} */
  const web = {
    solve: (task, duration) =>
      worker.solve({ file: withTolerance(task), places: task.places, duration }).catch((error) => {
        console.error(error.message);
        return null;
      }),
    close: worker.close,
  };
  // The browser optimises hot code in the background.
  for (const { task } of runs) await web.solve(task, WARM_UP_MILLISECONDS);

  const shared = [];
  const times = [];
  for (const { name, task, isRight } of runs) {
    const [inBrowser, natively] = await race(
      [web, layerlab].map((contender) => [contender, task]),
      isRight,
    );
    if (inBrowser) times.push(inBrowser.milliseconds);
    if (inBrowser && natively) shared.push({ name, ratio: inBrowser.milliseconds / natively.milliseconds });
  }
  await Promise.all([web.close(), layerlab.close()]);

  const [mean, slowest] = [geometricMean(shared.map(({ ratio }) => ratio)), worst(shared)];
  return [
    [`browser: right, of ${runs.length} Cash runs`, times.length, "≥", runs.length],
    ["browser: geometric mean of those, ms", geometricMean(times)],
    [`browser ÷ native: geometric mean of ${shared.length} runs`, mean, "≤", 2],
    [`browser ÷ native: worst run (${slowest.name})`, slowest.ratio],
  ];
}
