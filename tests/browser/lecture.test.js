import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import axe from "axe-core";
import { ROOT, settled } from "./harness.js";
import { assertClose, fill, openFile, pageTest, picture, press, site, typed, u } from "./support.js";

async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
  assert.deepEqual(
    violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target}`)),
    [],
  );
}

pageTest("every step of every lesson runs, and points at a view that is shown", async (page) => {
  for (const file of await readdir(join(ROOT, "www/lessons"))) {
    const questions = [...(await readFile(join(ROOT, "www/lessons", file), "utf8")).matchAll(/^question = "(.*)"$/gm)];
    await press(page, "Lessons");
    await page.click(`#lesson-list [value="${file.replace(".toml", "")}"]`);
    for (const [index, [, question]] of questions.entries()) {
      await settled(page);
      assert.equal(await page.innerText("#lesson-question"), question);
      assert.ok(await page.isVisible("[data-pointed-at] canvas"));
      assert.equal(
        await page
          .locator('#explore [data-error^="Not"]:visible, #lesson-return:visible, #lesson-answer:visible')
          .count(),
        0,
      );
      await press(page, index + 1 === questions.length ? "Finish" : "Next");
    }
  }
});

pageTest("one can wander off a step and come back", async (page) => {
  await press(page, "Lessons");
  await page.click("#lesson-list [value=layers]");
  await press(page, "Next");
  await press(page, "Answer");
  assert.match(await page.innerText("#lesson-answer"), /0\.63/);
  assertClose(await u(page, "ε"), 0.63, 0.005);
  await fill(page, "#eps", -0.5);
  await press(page, "Return to this step");
  assert.equal(await page.inputValue(typed("eps")), "0.001");
});

pageTest("a lesson from a file runs, and survives a reload", async (page) => {
  await openFile(page, await readFile(join(ROOT, "crates/setup/tests/fixtures/v1-lesson.toml")));
  await press(page, "Next");
  await page.reload();
  await settled(page);
  assert.equal(await page.innerText("#lesson-question"), "Q");
  assertClose(await u(page, "0.5"), 0, 1e-6);
});

pageTest("a lesson that a browser stored in format 1 opens", async (page) => {
  await page.evaluate(() => localStorage.setItem("layerlab.lesson", 'title = "DurÃ¡n"\n[[step]]\npreset = "textbook"'));
  await page.reload();
  await settled(page);
  assert.equal(await page.textContent("#lesson-list [value=file] strong"), "Durán");
});

pageTest("presenting has large type, enlarged views, and steps on the arrow keys", async (page) => {
  const size = () =>
    page.locator("#slice-panel").evaluate((panel) => Number.parseFloat(getComputedStyle(panel).fontSize));
  const usual = await size();
  await press(page, "Lessons");
  await page.click("#lesson-list [value=shift]");
  await press(page, "Present");
  assert.ok((await size()) > 1.25 * usual);
  assert.ok(await page.isVisible("#equation math >> nth=0"));
  assert.ok(await page.evaluate(() => document.fullscreenElement !== null));
  for (const [key, place] of [
    ["ArrowRight", "2 of 4"],
    ["PageDown", "3 of 4"],
    ["ArrowLeft", "2 of 4"],
  ]) {
    await page.keyboard.press(key);
    assert.equal(await page.innerText("#lesson-place"), place);
  }
  await page.keyboard.press("3");
  assert.deepEqual([await page.isVisible("#mesh-panel"), await page.isVisible("#slice-panel")], [true, false]);
  await press(page, "Exit");
  assert.equal(await size(), usual);
});

pageTest(
  "the copied iframe code shows the chosen views and controls",
  async (page) => {
    await fill(page, "#cells", 4);
    await press(page, "Share");
    await page.uncheck("#share [name=views][value=field]");
    await page.uncheck("#share [name=controls][value=k]");
    await page.getByRole("button", { name: "Copy iframe code" }).click();
    await page.getByRole("button", { name: "Copied" }).waitFor();
    const code = await page.evaluate(() => navigator.clipboard.readText());
    await page.route(`${site.url}host`, (route) => route.fulfill({ contentType: "text/html", body: code }));
    await page.goto(`${site.url}host`);
    const frame = page.frames()[1];
    await settled(frame);
    assertClose(await u(frame, "1 + ε"), 0.8412904077, 1e-9);
    const shown = await Promise.all(
      ["#slice-panel", "#eps", "#field-panel", "#k", "nav"].map((selector) => frame.isVisible(selector)),
    );
    assert.deepEqual(shown, [true, true, false, false, false]);
  },
  { permissions: ["clipboard-read", "clipboard-write"], serviceWorkers: "allow" },
);

pageTest("the keyboard reaches every control, with a visible focus", async (page) => {
  const reached = new Set();
  await page.press("[data-view=pane][value=more]", "Enter");
  for (let presses = 0; presses < 80; presses++) {
    await page.keyboard.press("Tab");
    const [id, outline] = await page.evaluate(() => [
      document.activeElement.id,
      document.activeElement === document.body ? "" : getComputedStyle(document.activeElement).outlineStyle,
    ]);
    assert.notEqual(outline, "none", id);
    reached.add(id);
  }
  for (const id of [
    "equation-input",
    "eps",
    "stretch",
    "mesh",
    "cells",
    "k",
    "q",
    "weight",
    "pin",
    "field-canvas",
    "play",
    "t",
    "slice-canvas",
  ]) {
    assert.ok(reached.has(id), id);
  }
  const before = await picture(page, "mesh");
  await page.press("#eps", "ArrowLeft");
  await settled(page);
  assert.notEqual(await picture(page, "mesh"), before);
});

pageTest(
  "with reduced motion, play goes in a few jumps",
  async (page) => {
    const times = await page.evaluate(async () => {
      const seen = new Set();
      document.getElementById("play").click();
      while (document.getElementById("play").textContent === "Pause") {
        seen.add(document.getElementById("t").value);
        await new Promise(requestAnimationFrame);
      }
      return seen.size;
    });
    assert.ok(times >= 2 && times <= 7, String(times));
  },
  { reducedMotion: "reduce" },
);

for (const colorScheme of ["light", "dark"]) {
  pageTest(
    `axe finds no violation in the ${colorScheme} page`,
    async (page) => {
      await assertAccessible(page);
      for (const button of ["Numbers and export of the slice", "Share"]) {
        await press(page, button);
        await assertAccessible(page);
        await page.keyboard.press("Escape");
      }
      await press(page, "Problem data");
      await fill(page, "#f-text", "1/2x", "error");
      await assertAccessible(page);
      await fill(page, "#f-text", "1");
      await fill(page, "#equation-input", "-eps*u'' + c*u = 1", "error");
      await assertAccessible(page);
      await press(page, "Add a slider for c");
      await press(page, "More settings");
      await press(page, "Pin to compare");
      await assertAccessible(page);
      for (const tab of ["Gallery", "ε × N table", "Paper", "Lessons"]) {
        await press(page, tab);
        await assertAccessible(page);
      }
      await page.click("#lesson-list [value=shift]");
      await press(page, "Answer");
      await assertAccessible(page);
      await press(page, "Present");
      await assertAccessible(page);
    },
    { colorScheme, address: "" },
  );
  pageTest(`axe finds no violation in the ${colorScheme} embedded view`, assertAccessible, {
    colorScheme,
    address: "?embed",
  });
}
