// Most of the page's markup is written by the wasm module, so it is checked here, as rendered.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { HtmlValidate } from "html-validate";
import { ROOT, settled } from "./harness.js";
import { assertClose, browser, fill, pageTest, press, site } from "./support.js";

const validator = new HtmlValidate(JSON.parse(await readFile(join(ROOT, ".htmlvalidate.json"), "utf8")));

async function assertValid(page) {
  const { results } = await validator.validateString(await page.content());
  const faults = results.flatMap(({ messages }) => messages);
  assert.deepEqual(
    faults.map(({ ruleId, selector, message }) => `${ruleId} at ${selector}: ${message}`),
    [],
  );
}

pageTest("the rendered page is valid HTML, with each of its parts filled", async (page) => {
  await assertValid(page);
  for (const button of ["Numbers and export of the slice", "Share"]) {
    await press(page, button);
    await page.keyboard.press("Escape");
  }
  for (const tab of ["Gallery", "ε × N table", "Paper", "Lessons"]) await press(page, tab);
  await page.click("#lesson-list [value=shift]");
  await press(page, "Problem data");
  await page.fill("#new-parameter", "c = 2");
  await press(page, "Add");
  await fill(page, "#f-text", "2 + sni(x)", "error");
  await assertValid(page);
});

pageTest("the embedded page is valid HTML", assertValid, { address: "?embed" });

for (const [viewport, ids] of [
  [{ width: 1366, height: 768 }, ["top", "controls", "field-panel", "slice-panel", "mesh-panel", "chart-panel"]],
  [{ width: 390, height: 844 }, ["top", "slice-panel"]],
]) {
  test(`at a width of ${viewport.width}, the shell holds the places until the wasm module has loaded`, async () => {
    const context = await browser.newContext({ viewport, serviceWorkers: "block" });
    const page = await context.newPage();
    const boxes = () => Promise.all(ids.map((id) => page.locator(`#${id}`).boundingBox()));
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await page.route("**/*.wasm", (route) => released.then(() => route.continue()));
    await page.goto(site.url, { waitUntil: "commit" });
    await page.waitForFunction(() => document.body && getComputedStyle(document.body).margin === "0px");
    await page.waitForFunction(() =>
      [...document.querySelectorAll("link[rel=stylesheet]")].every((link) => link.sheet),
    );
    const before = await boxes();
    release();
    await settled(page);
    // The words' height depends on the fonts at hand, so a line of type is allowed.
    for (const [index, box] of (await boxes()).entries()) {
      for (const side of ["x", "y", "width", "height"]) assertClose(before[index][side], box[side], 20);
    }
    await context.close();
  });
}

pageTest("the parameter at fault can be removed, and the next mistake is still pointed at", async (page) => {
  await press(page, "Problem data");
  await page.fill("#new-parameter", "c = 2");
  await press(page, "Add");
  await fill(page, "[type=text][data-parameter=c]", "sni(1)", "error");
  assert.equal(await page.textContent("#parameters #field-error mark"), "sni");
  await press(page, "Remove c");
  assert.equal(await page.locator("#field-error[hidden]").count(), 1);
  await fill(page, "#method-pane [data-key=k]", "two", "error");
  assert.ok(await page.isVisible("[data-control=k] #field-error"));
});
