// The README's example and the page's tutorial, followed as their Markdown gives them.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { ROOT, settled } from "./harness.js";
import { assertClose, fill, lines, pageTest, press, typed, u } from "./support.js";

const OPENING = { address: "" };
const readme = await readFile(join(ROOT, "README.md"), "utf8");
const tutorial = await readFile(join(ROOT, "docs/tutorials/page.md"), "utf8");

/** The lines under the head of the Markdown table whose first column is `name`, as lists of cells. */
function table(text, name) {
  const found = text.split("\n\n").find((paragraph) => paragraph.startsWith(`| ${name} |`));
  const rows = found.split("\n").slice(2);
  return rows.map((row) => row.slice(2, -2).split(" | "));
}

async function enter(page, problem) {
  await page.getByText("Type or paste your own").click();
  await page.keyboard.insertText(problem);
  await page.keyboard.press("Enter");
  await settled(page);
}

/** The page reads the problem as the quotation in `text` says, and has the eight digits that it promises. */
async function assertAnswers(page, text) {
  assert.equal(await page.textContent("#reading"), text.match(/^> (.*)/m)[1].toLowerCase());
  const accuracy = await page.textContent("#accuracy");
  assert.ok(parseInt(accuracy) >= 8, accuracy);
}

pageTest(
  "the README's equation gets its answer",
  async (page) => {
    await enter(page, readme.match(/```text\n(.*)/)[1]);
    await assertAnswers(page, readme);
    assert.ok(readme.includes("between u = x − 7/6 and u = x + 1/2"));
    // These places lie halfway to the shock, which the page finds to within its width.
    assertClose(await u(page, "0.1667"), 1 / 6 - 7 / 6, 1e-6);
    assertClose(await u(page, "0.6667"), 2 / 3 + 1 / 2, 1e-6);
  },
  OPENING,
);

pageTest(
  "the tutorial's steps give its values, errors and layers",
  async (page) => {
    await enter(page, tutorial.match(/```latex\n *(.*)/)[1]);
    await fill(page, typed("eps"), tutorial.match(/type `(.*?)` into the field/)[1]);
    await press(page, tutorial.match(/Press \*\*(.*?)\*\*/)[1]);
    await assertAnswers(page, tutorial);
    await press(page, "Numbers and export of the slice");
    const values = Object.fromEntries(await lines(page, "#numbers-sheets"));
    for (const [x, value] of table(tutorial, "x")) assert.equal(Number(values[x]).toFixed(6), value);
    await page.keyboard.press("Escape");

    await fill(page, typed("k"), tutorial.match(/degree k to `(.*?)`/)[1]);
    for (const [mesh, coarse, fine, sight] of table(tutorial, "Mesh")) {
      await page.selectOption("#mesh", { label: mesh });
      await settled(page);
      const errors = Object.fromEntries(await lines(page, "#rates"));
      assert.deepEqual([errors[64], errors[256]], [coarse, fine]);
      if (sight.includes("warns")) assert.match(await page.textContent("#warning"), /Take care/);
    }

    await page.selectOption("#mesh", { label: "adaptive" });
    for (const [equation, layers] of table(tutorial, "Equation")) {
      await enter(page, equation.replaceAll("`", ""));
      const reading = await page.textContent("#reading");
      assert.ok(reading.endsWith(layers), reading);
    }
  },
  OPENING,
);
