import assert from "node:assert/strict";
import { settled } from "./harness.js";
import {
  assertClose,
  assertRedraws,
  choose,
  download,
  fill,
  openFile,
  openPreset,
  pageTest,
  picture,
  press,
  u,
} from "./support.js";

const BRATU = `[problem]\nequation = "u'' + eps*exp(u) = 0"\neps = 1\n`;

pageTest("a shock is found from the equation alone, and the start is told", async (page) => {
  await fill(page, "#equation-input", "eps*y'' + y*y' - y = 0, y(0) = -1, y(1) = 1, eps = 1e-4");
  assert.match(await page.textContent("#reading"), /^nonlinear.*one layer at x = 0.5, about ε wide/);
  assertClose(await u(page, "0.25"), -0.75, 1e-6);
  assert.match(await page.textContent("#notes"), /started from a straight line.*other solutions/);
});

pageTest("a drag of ε stays on the solution that the guess picked, and its link opens that one", async (page) => {
  await openFile(page, `${BRATU}guess = "4*sin(pi*x)"\n`);
  await page.$eval("#eps", async (slider) => {
    for (let exponent = -0.5; exponent >= -6; exponent -= 0.5) {
      slider.value = exponent;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
  });
  await settled(page);
  const dragged = await u(page, "0.5");
  assertClose(dragged, 20.69843007, 1e-6);
  await page.reload();
  await settled(page);
  assert.equal(await u(page, "0.5"), dragged);
});

pageTest("beyond a fold the cause is shown", async (page) => {
  await openFile(page, BRATU.replace("eps = 1", "eps = 4"), "error");
  assert.match(await page.textContent("#fault"), /fold at about ε = 3.51/);
});

pageTest("a system shows all unknowns in the slice, the chosen one as the surface, and exports each", async (page) => {
  assert.ok(!(await page.isVisible("#unknown")));
  await openPreset(page, "layer-in-layer");
  const first = await u(page, "0.5");
  await assertRedraws(page, ["field", "slice"], () => choose(page, "#unknown", "2"));
  await page.reload();
  await settled(page);
  assert.ok((await u(page, "0.5")) > first + 0.9);
  await press(page, "Numbers and export of the slice");
  assert.deepEqual(await page.locator("#numbers-sheets th[scope=col]").allTextContents(), ["x", "v", "u"]);
  assert.match(String(await download(page, "CSV")), /^x,layer_point,offset,t,u,v\n/);
});

pageTest(
  "a long solve in time reports its progress, and the page answers meanwhile",
  async (page) => {
    const front = "(1 - tanh((x - 0.25 - t/2)/(4*eps)))/2";
    const data = ["history", "right", "initial"].map((key) => `${key} = "${front}"\n`).join("");
    const file = `[problem]\nequation = "u_t + u*u_x = eps*u_xx"\neps = 2e-3\nend_time = 1\n${data}`;
    await page.setInputFiles("#file", { name: "front.toml", mimeType: "text/plain", buffer: Buffer.from(file) });
    await page.waitForFunction(() => document.getElementById("accuracy").textContent.endsWith("so far"));
    await page.waitForFunction(() => document.getElementById("progress").value > 0);
    await page.click("[data-view=pane][value=problem]");
    assert.ok(await page.isVisible("#initial-text"));
    await page.waitForFunction(() => /^\d+ digits hold$/.test(document.getElementById("accuracy").textContent));
    await assertRedraws(page, ["mesh"], () => fill(page, "#t", 0.2));
  },
  { isCold: true },
);

pageTest("the surface over ε loses its line beyond its range, and gets it back", async (page) => {
  await openPreset(page, "shock");
  const marked = await picture(page, "field");
  await assertRedraws(page, ["field"], () => fill(page, "#eps", -6));
  await fill(page, "#eps", -7);
  await fill(page, "#eps", -3);
  assert.equal(await picture(page, "field"), marked);
});
