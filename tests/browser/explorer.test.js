import assert from "node:assert/strict";
import { settled } from "./harness.js";
import {
  assertClose,
  assertRedraws,
  choose,
  fill,
  lines,
  openPreset,
  pageTest,
  picture,
  press,
  typed,
  u,
} from "./support.js";

const ALL = ["field", "slice", "mesh", "chart"];
const lastRate = async (page) => Number((await lines(page, "#rates")).at(-1)[2]);

pageTest("the paper's example is solved, with all views on one screen", async (page) => {
  assertClose(await u(page, "0.5"), 0.509654, 1e-5);
  assert.deepEqual((await lines(page, "#rates")).at(-1), ["256", "3.50e-05", "1.98", "2.00"]);
  for (const id of [...ALL.map((name) => `${name}-canvas`), "eps", "k", "q", "cells", "mesh"]) {
    const box = await page.locator(`#${id}`).boundingBox();
    assert.ok(box.y + box.height <= 768 && box.x + box.width <= 1366, id);
  }
  assert.equal(
    (await page.textContent("#equation")).replaceAll(/\s/g, ""),
    "ut−ε2uxx+2cosh(x−1)u−(1+x22)u(x−1)=exp(x2)",
  );
});

pageTest("the sliders give the numbers of an independent solver", async (page) => {
  await assertRedraws(page, ["slice", "mesh"], () => page.fill("#cells", "4"));
  assertClose(await u(page, "1 + ε"), 0.8412904077, 1e-9);
  await assertRedraws(page, ["field", "slice"], () => page.fill("#t", "0.3"));
  assertClose(await u(page, "1 + ε"), 0.4138663226, 1e-9);
});

pageTest("each control of the method changes plots and numbers", async (page) => {
  await assertRedraws(page, ALL, () => page.fill("#eps", "-1.4"));
  assert.equal(await page.inputValue(typed("eps")), "0.04");
  assert.match(await page.textContent("#notes"), /falls back to uniform/);
  await fill(page, "#eps", -10);
  const inLayer = await u(page, "2 − ε");
  await fill(page, typed("eps"), "1e-30");
  assertClose(await u(page, "2 − ε"), inLayer, 1e-8);

  await assertRedraws(page, ["slice", "mesh", "chart"], () => page.fill("#k", "1"));
  assertClose(await lastRate(page), 1, 0.03);
  await fill(page, "#k", 2);
  await assertRedraws(page, ["field", "slice", "chart"], () => page.fill("#q", "0"));
  assertClose(await lastRate(page), 1, 0.03);
  await press(page, "Reset");
  assertClose(await lastRate(page), 2, 0.03);

  // With the ramp the corners cost no order. A uniform mesh misses the layers, and Durán's rate nears 2 from above.
  await openPreset(page, "paper-ramp");
  await press(page, "More settings");
  await assertRedraws(page, ["mesh", "chart"], () => page.selectOption("#weight", "balanced"));
  for (const [mesh, rate] of [
    ["shishkin", 1.56],
    ["duran", 2.15],
    ["uniform", 0.2],
    ["bakhvalov-s", 2],
  ]) {
    await assertRedraws(page, ["slice", "mesh", "chart"], () => page.selectOption("#mesh", mesh));
    assertClose(await lastRate(page), rate, 0.15);
  }
});

pageTest("each of the further settings changes the errors", async (page) => {
  await press(page, "More settings");
  await choose(page, "#weight", "balanced");
  for (const [key, value] of Object.entries({ steps: 2, mesh_eps: "2e-4", sigma: 2, alpha: 1, gamma: 4 })) {
    await assertRedraws(page, ["chart"], () => page.fill(typed(key), String(value)));
  }
  await assertRedraws(page, ["chart"], () => page.check("[data-key=corner_grading]"));
  await assertRedraws(page, ["chart"], () => page.fill(typed("time_grading"), "3"));
  await assertRedraws(page, ["chart"], () => page.fill(typed("space_grading"), "2"));
  await choose(page, "#mesh", "duran");
  assert.match(await page.textContent("#notes"), /Corner grading does not apply/);
  await assertRedraws(page, ["mesh"], () => page.fill(typed("duran_h"), "0.5"));
});

pageTest("as published, the chart has the paper's value", async (page) => {
  await press(page, "More settings");
  await page.check("[data-key=as_published]");
  await settled(page);
  assert.deepEqual((await lines(page, "#rates"))[3].slice(0, 2), ["64", "5.60e-04"]);
});

pageTest("the views answer to pointer, keys and switches", async (page) => {
  const start = await picture(page, "field");
  await assertRedraws(page, ["field"], () =>
    page.dragAndDrop("#field-canvas", "#field-canvas", { targetPosition: { x: 330, y: 170 } }),
  );
  await assertRedraws(page, ["field"], () => page.press("#field-canvas", "ArrowUp"));
  await page.press("#field-canvas", "Home");
  await settled(page);
  assert.equal(await picture(page, "field"), start);

  await assertRedraws(page, ["slice"], () => page.hover("#slice-canvas"));
  await assertRedraws(page, ["slice"], () => page.press("#slice-canvas", "ArrowRight"));
  await assertRedraws(page, ["field"], () => press(page, "Heat map"));
  await press(page, "More settings");
  await assertRedraws(page, ["field", "slice", "mesh"], () => page.check("[data-view=axis]"));
  await assertRedraws(page, ALL, () => press(page, "Switch between light and dark"));
  await assertRedraws(page, ["mesh"], () => press(page, "Enlarge the mesh"));
  assert.ok(await page.isHidden("#slice-canvas"));
});

pageTest("on a slow device a turning surface is coarser, and sharp again at rest", async (page) => {
  const sharp = await picture(page, "field");
  const widths = await page.evaluate(async () => {
    // By this clock each image takes 20 ms, and nothing else takes any time.
    const [widths, { putImageData }] = [[], CanvasRenderingContext2D.prototype];
    let time = performance.now() + 1000;
    performance.now = () => time;
    CanvasRenderingContext2D.prototype.putImageData = function (image, ...place) {
      if (image.width > 100) widths.push(image.width);
      time += 20;
      putImageData.call(this, image, ...place);
    };
    for (const key of ["ArrowUp", "Home"]) {
      document.getElementById("field-canvas").dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
      await new Promise(requestAnimationFrame);
    }
    delete performance.now;
    return widths;
  });
  assertClose(widths[1], widths[0] / 2, 1);
  await settled(page);
  assert.equal(await picture(page, "field"), sharp);
});

pageTest("play runs through time, and the sweep through ε", async (page) => {
  const runUntil = async ([button, slider, from, to]) => {
    const position = () => Number(document.getElementById(slider).value);
    document.getElementById(button).click();
    while (position() < from || position() > to) await new Promise(requestAnimationFrame);
    document.getElementById(button).click();
  };
  await page.evaluate(runUntil, ["play", "t", 0.1, 0.9]);
  await settled(page);
  assert.ok((await u(page, "0.5")) < 0.5);
  await page.evaluate(runUntil, ["sweep", "eps", -3.5, -0.5]);
  await settled(page);
  assert.ok(Number(await page.inputValue(typed("eps"))) > 1e-4);
});

pageTest("the newest request wins, however slow an older one is", async (page) => {
  const expected = await picture(page, "slice");
  await page.evaluate(async () => {
    for (const [id, value] of [
      ["k", 10],
      ["cells", 10],
      ["eps", -9],
      ["eps", -4],
      ["k", 2],
      ["cells", 6],
    ]) {
      document.getElementById(id).value = value;
      document.getElementById(id).dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
  });
  await settled(page);
  assert.equal(await picture(page, "slice"), expected);
});

for (const [how, death] of [
  [
    "with an error",
    () =>
      void setTimeout(() => {
        throw new Error("on purpose");
      }),
  ],
  ["in silence", () => void setTimeout(() => self.close())],
]) {
  pageTest(`a worker that dies ${how} is restarted, with a message`, async (page) => {
    await Promise.all(page.workers().map((worker) => worker.evaluate(death)));
    await fill(page, "#cells", 4);
    assertClose(await u(page, "1 + ε"), 0.8412904077, 1e-9);
    assert.match(await page.innerText("#message"), /restarted/);
  });
}

pageTest(
  "a phone gets sharp figures, and nothing runs off its side",
  async (page) => {
    const [pixels, width] = await page
      .locator("#slice-canvas")
      .evaluate((canvas) => [canvas.width, canvas.clientWidth]);
    assertClose(pixels, 3 * width, 2);
    for (const tab of ["Gallery", "Lessons", "ε × N table", "Paper", "Explore"]) {
      await press(page, tab);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, tab);
    }
  },
  { viewport: { width: 390, height: 844 }, deviceScaleFactor: 3, isMobile: true, hasTouch: true },
);

pageTest("a picture dims once it has been stale for a while, and not when it is renewed", async (page) => {
  await fill(page, "#equation-input", "u_t - eps^2*u_xx + u = sni(x)", "error");
  await page.waitForFunction(() => getComputedStyle(document.getElementById("slice-canvas")).opacity === "0.5");
  await fill(page, "#equation-input", "u_t - eps^2*u_xx + u = sin(x)");
  assert.equal(await page.$eval("#slice-canvas", (canvas) => getComputedStyle(canvas).opacity), "1");
});
