import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { ROOT, settled } from "./harness.js";
import {
  assertClose,
  assertRedraws,
  choose,
  download,
  fill,
  lines,
  option,
  pageTest,
  picture,
  press,
  u,
} from "./support.js";

const captions = (page) => page.locator("#rates figcaption").allTextContents();

pageTest("the chart overlays series, and changes norm and refinement", async (page) => {
  for (const [overlay, expected] of [
    ["k", ["k = 1", "k = 2", "k = 3", "k = 4"]],
    ["eps", ["ε = 0.01", "ε = 1e-4", "ε = 1e-6", "ε = 1e-8"]],
    ["mesh", ["Shishkin", "Bakhvalov-S", "Durán", "uniform", "Bakhvalov"]],
    ["weight", ["energy", "balanced"]],
    ["none", ["Bakhvalov-S, k = 2"]],
  ]) {
    await assertRedraws(page, ["chart"], () => option(page, "overlay", overlay));
    assert.deepEqual(await captions(page), expected);
  }
  await option(page, "norm", "l2");
  assert.deepEqual((await lines(page, "#rates")).at(-1), ["256", "3.30e-05", "1.99", "2.00"]);
  await option(page, "against", "n-ln-n");
  assertClose(Number((await lines(page, "#rates")).at(-1)[2]), 2.47, 0.011);
  await option(page, "against", "auto");
  await option(page, "refine", "time");
  assert.deepEqual(
    (await lines(page, "#rates")).map((line) => line[0]),
    ["M", "4", "8", "16", "32", "64"],
  );
});

pageTest("the ε × N table ends with the uniform row, and is exported", async (page) => {
  await press(page, "ε × N table");
  await fill(page, "#table [data-view=eps]", "1e-4, 1e-8");
  await fill(page, "#table [data-view=cells]", "32 64");
  assert.deepEqual((await lines(page, "#table-sheets tfoot"))[0], ["ε-uniform", "2.14e-03", "5.46e-04"]);
  assert.match(
    String(await download(page, "Save LaTeX")),
    /% eps = 1e-4[^]*\\toprule[^]*uniform & 2\.14e-03 & 5\.46e-04/,
  );
  assert.match(String(await download(page, "Save CSV")), /^eps,k,q,cells,steps,l2,.*\n1e-4,2,1,32,8,2\.0566/);
  await fill(page, "#table [data-view=cells]", "32, many");
  assert.match(await page.innerText("#table-error"), /`many` cannot be one of the values of N/);
});

/** The share by which an error may differ from that of the independent solver, which has its own reference. */
const AGREEMENT = 0.005;
const cellsOf = (csv) =>
  String(csv)
    .split("\n")
    .map((line) => line.split(","));

pageTest(
  "the paper's first table is computed while the sliders respond",
  async (page) => {
    const wasStillWorking = await page.evaluate(async () => {
      ["paper", "explore"].forEach((tab) => document.querySelector(`nav [value=${tab}]`).click());
      document.getElementById("cells").value = 4;
      document.getElementById("cells").dispatchEvent(new Event("input", { bubbles: true }));
      while (!document.getElementById("mesh-canvas").ariaLabel.includes("16 cells"))
        await new Promise(requestAnimationFrame);
      return "working" in document.body.dataset;
    });
    assert.ok(wasStillWorking);
    assertClose(await u(page, "1 + ε"), 0.8412904077, 1e-9);

    await press(page, "Paper");
    const table = await lines(page, "#paper-sheets");
    const first = table.findIndex((line) => line[0] === "128");
    assert.deepEqual(
      table.slice(first, first + 2).map((line) => line.slice(1, 4)),
      [
        ["paper", "1.49e-02", "1.50e-02"],
        ["computed", "1.49e-02", "1.50e-02"],
      ],
    );
    assert.ok(!table.flat().includes("…"));
    assert.match(await page.innerText("#paper-sheets"), /† Balanced weight/);
    assert.notEqual(await picture(page, "paper-field-0"), await picture(page, "paper-field-1"));

    const computed = cellsOf(await download(page, "Save CSV"));
    const known = cellsOf(await readFile(join(ROOT, "crates/study/data/published.csv")));
    const coarse = known.filter((row) => row[0] === "table1" && Number(row[7]) <= 64);
    assert.equal(coarse.length, 32);
    for (const row of coarse) {
      const own = computed.find((other) => String(other.slice(0, -1)) === String(row.slice(0, -1)));
      assert.ok(Math.abs(own.at(-1) / row.at(-1) - 1) < AGREEMENT, `${row}: ${own.at(-1)}`);
    }
  },
  { isCold: true },
);

pageTest(
  "long work can be stopped and resumed",
  async (page) => {
    await page.getByRole("button", { name: "Paper", exact: true }).click();
    await page.getByRole("button", { name: "Figure 2" }).click();
    await press(page, "Stop");
    assert.ok((await lines(page, "#paper-sheets")).flat().includes("…"));
    await press(page, "Stopped. Resume");
    assert.ok(!(await lines(page, "#paper-sheets")).flat().includes("…"));
    assert.match(
      await page.getAttribute("#paper-chart-0-canvas", "aria-label"),
      /k = 1: from 1\.35e-01 at 8 to 1\.92e-03 at 1024/,
    );
  },
  { isCold: true },
);

pageTest("the error map finds the corners, and the note's switch cures them", async (page) => {
  await press(page, "More settings");
  await choose(page, "#weight", "balanced");
  await fill(page, "#k", 4);
  await assertRedraws(page, ["field"], () => press(page, "Error map"));
  await assertRedraws(page, ["field"], () => page.check("[data-view=time_axis]"));
  await press(page, "Numbers and export of the view over space and time");
  assert.deepEqual(
    (await lines(page, "#numbers-sheets")).map((line) => line[2]),
    ["triple norm", "11.7%", "0.1%", "88.2%", "0.0%"],
  );
  await page.keyboard.press("Escape");

  assert.equal((await lines(page, "#rates")).at(-1)[2], "1.26");
  await page.click("#notes summary");
  await assertRedraws(page, ["field", "mesh", "chart"], () => press(page, "Grade the corners"));
  assert.equal((await lines(page, "#rates")).at(-1)[2], "3.95");
});

pageTest("a pinned setup is compared in slice and chart, and the link keeps it", async (page, context) => {
  await press(page, "More settings");
  await press(page, "Pin to compare");
  await fill(page, "#k", 1);
  assert.deepEqual(await captions(page), ["Bakhvalov-S, k = 1", "pinned: Bakhvalov-S, k = 2"]);
  await assertRedraws(page, ["chart"], () => option(page, "abscissa", "seconds"));
  await assertRedraws(page, ["chart"], () => option(page, "abscissa", "unknowns"));

  const other = await context.newPage();
  await other.goto(page.url());
  await settled(other);
  assert.match(
    await other.getAttribute("#chart-canvas", "aria-label"),
    /against unknowns.*pinned: Bakhvalov-S, k = 2: from 8\.25e-03 at 248/,
  );
  await press(other, "Numbers and export of the slice");
  assert.deepEqual((await lines(other, "#numbers-sheets"))[0], ["x", "u, k = 1", "u, k = 2"]);
  assert.match(String(await download(other, "SVG")), /u\(x, 1\)[^<]*, k = 1\s*<[^]*>\s*k = 2\s*</);
  const [, own, pinned] = (await lines(other, "#numbers-sheets")).find((line) => line[0] === "0.5");
  // The table has only the digits of 0.509654 that hold.
  assert.equal(pinned, "0.5097");
  assert.ok(Math.abs(own - pinned) > 1e-3);
  await other.keyboard.press("Escape");
  await assertRedraws(other, ["slice", "chart"], () => press(other, "Unpin"));
});

pageTest("the layers shrink like √ε in the energy norm only", async (page) => {
  await choose(page, "[data-view=chart]", "layer-size");
  await press(page, "Numbers and export of the chart");
  const table = await lines(page, "#numbers-sheets");
  const ratio = (norm) =>
    ["1e-6", "1e-10"]
      .map((eps) => table.find((line) => line[0] === norm && line[1] === eps)[2])
      .reduce((a, b) => a / b);
  assertClose(ratio("energy norm"), 100, 1);
  assertClose(ratio("balanced norm"), 1, 0.01);
});
