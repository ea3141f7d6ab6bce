// What a user feels: the built site in Chromium, with no GPU.

import assert from "node:assert/strict";
import { serve, settled, visit } from "../tests/browser/harness.js";
import { median, medianOf } from "./statistics.js";

/** @typedef {import("./report.js").Finding} Finding */

/** Of a tenth of a decade each. */
const DRAG_STEPS = 31;

/**
 * Runs in the page. Moves the ε slider a step down, and gives the milliseconds until the slice is drawn anew, or until
 * all is done.
 * @param {boolean} untilDone
 * @returns {Promise<number>}
 */
function timeSlider(untilDone) {
  const [start, slider] = [performance.now(), /** @type {HTMLInputElement} */ (document.getElementById("eps"))];
  const watched = untilDone ? document.body : /** @type {Element} */ (document.getElementById("slice-canvas"));
  slider.stepDown();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no final answer is drawn for ε = 10^${slider.value}`)), 60_000);
    const observer = new MutationObserver(async () => {
      observer.disconnect();
      // An answer that is not yet within its tolerance does not count.
      const verdict = /** @type {Element} */ (document.querySelector("#slice-panel .verdict"));
      while (verdict.textContent?.includes("so far")) await new Promise(requestAnimationFrame);
      clearTimeout(timer);
      resolve(performance.now() - start);
    });
    observer.observe(watched, { attributeFilter: [untilDone ? "data-state" : "data-values"] });
  });
}

/** Runs in the page. Turns the surface in every frame for three seconds, and gives the frames a second. */
async function turnSurface() {
  const [start, canvas] = [performance.now(), /** @type {Element} */ (document.getElementById("field-canvas"))];
  let frames = 0;
  for (; performance.now() - start < 3000; frames++) {
    canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: 3 * frames, clientY: 270 }));
    await new Promise(requestAnimationFrame);
  }
  return frames / 3;
}

/**
 * Runs in the page. Presses a tab, and gives the milliseconds until all is done.
 * @param {string} tab
 */
async function timeTab(tab) {
  const start = performance.now();
  /** @type {HTMLElement} */ (document.querySelector(`[data-view=tab][value=${tab}]`)).click();
  while (document.body.dataset.state === "busy") await new Promise((resolve) => setTimeout(resolve, 10));
  return performance.now() - start;
}

/**
 * The milliseconds of the main thread's longest task while the ε × N table is computed, from Chromium's trace.
 * @param {import("playwright-core").Browser} browser
 * @param {import("playwright-core").Page} page
 */
async function longestTask(browser, page) {
  await browser.startTracing(page, { categories: ["toplevel"] });
  await page.evaluate(timeTab, "table");
  /** @type {{pid: number, tid: number, dur?: number, args?: {name?: string}}[]} */
  const events = JSON.parse(String(await browser.stopTracing())).traceEvents;
  const threads = events.filter((event) => event.args?.name === "CrRendererMain");
  const tasks = events.filter((event) => threads.some(({ pid, tid }) => event.pid === pid && event.tid === tid));
  assert.ok(tasks.length > threads.length, "the trace has no task of the main thread");
  return Math.max(...tasks.map((task) => task.dur ?? 0)) / 1000;
}

/**
 * @param {import("playwright-core").Browser} browser
 * @returns {Promise<Finding[]>}
 */
export async function measurePage(browser) {
  const site = await serve();
  /**
   * @template T
   * @param {(page: import("playwright-core").Page) => Promise<T>} measure
   */
  const onFreshPage = async (measure, preset = "#paper") => {
    const { page, context } = await visit(browser, site.url + preset);
    await settled(page);
    return measure(page).finally(() => context.close());
  };

  const drag = (/** @type {import("playwright-core").Page} */ page) =>
    medianOf(DRAG_STEPS, () => page.evaluate(timeSlider, false));
  const [opening, shock] = [await onFreshPage(drag, ""), await onFreshPage(drag, "#shock")];
  const [chart, frames] = await onFreshPage(async (page) => {
    const time = await medianOf(9, () => settled(page).then(() => page.evaluate(timeSlider, true)));
    await page.hover("#field-canvas");
    await page.mouse.down();
    return [time, await page.evaluate(turnSurface)];
  });
  /** @type {[number[], number[]]} */
  const [studies, papers] = [[], []];
  while (papers.length < 5) {
    studies.push(await onFreshPage((page) => longestTask(browser, page)));
    papers.push(await onFreshPage((page) => page.evaluate(timeTab, "paper")));
  }
  site.close();
  return [
    ["slider to redrawn solution: the opening page, ms", opening, "≤", 33],
    ["slider to redrawn solution: a stationary shock, ms", shock, "≤", 33],
    ["turning the surface, frames a second", frames, "≥", 30],
    ["longest main-thread task in a study, ms", median(studies), "≤", 50],
    ["slider to complete convergence plot, s", chart / 1000, "≤", 0.5],
    ["the paper's first table in the page, s", median(papers) / 1000, "≤", 5],
  ];
}
