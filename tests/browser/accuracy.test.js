import assert from "node:assert/strict";
import { settled } from "./harness.js";
import { assertClose, choose, fill, openFile, pageTest, press, typed, u } from "./support.js";

const accuracy = (page) => page.textContent("#accuracy");
const digits = async (page) => Number((await accuracy(page)).match(/^(\d+) digits? holds?$/)[1]);

async function type(page, equation, conditions, state) {
  await fill(page, "#equation-input", `${equation}\n${conditions}`, state);
}

pageTest("more digits hold as the degree rises, and they are true", async (page) => {
  await openFile(page, "[problem]\neps = 1e-6\ndomain = [0, 1]\na = 1\nf = 1\n");
  const counts = [];
  for (const k of [2, 4, 6]) {
    await fill(page, "#k", k);
    counts.push(await digits(page));
    assertClose(await u(page, "ε"), 1 - 1 / Math.E, 10 ** -counts.at(-1));
  }
  assert.ok(counts[0] < counts[1] && counts[1] < counts[2], String(counts));
});

pageTest("a typed equation gets eight digits, until a control takes over", async (page) => {
  await type(page, "-eps*u'' + u' = 1", "u(0) = u(1) = 0, eps = 1e-12");
  assert.equal(await page.inputValue("#mesh"), "adaptive");
  assert.ok((await digits(page)) >= 8);
  assertClose(await u(page, "1 − ε"), 1 - 1 / Math.E, 1e-8);
  assert.match(await page.getAttribute("#mesh-canvas", "aria-label"), /degree \d/);

  await fill(page, "#tolerance", -11);
  await page.reload();
  await settled(page);
  assert.ok((await digits(page)) >= 11);

  await fill(page, "#k", 1);
  assert.ok(!(await page.isVisible("#tolerance")));
  assert.ok((await digits(page)) < 4);
  await choose(page, "#mesh", "adaptive");
  assert.ok((await digits(page)) >= 8);
});

pageTest("a tolerance out of reach shows what was reached, and a resonance is refused", async (page) => {
  await type(page, "-eps*u'' + u = 1", "u(0) = u(1) = 0");
  await fill(page, typed("tolerance"), "1e-15");
  assert.match(await page.textContent("#warning"), /round-off.*accuracy reached/);
  assert.ok((await digits(page)) >= 12);

  await fill(page, "#equation-input", "u'' + pi^2*u = 1", "error");
  assert.match(await page.textContent("#fault"), /resonance/);
});

pageTest(
  "a long solve shows the best answer so far, and keeps it when stopped",
  async (page) => {
    await page.fill("#equation-input", "u_t - 1e-6*u_xx + 0.6*u_x = 0, u(x, 0) = exp(-((x - 0.2)/0.01)^2)");
    await page.waitForFunction(() => document.getElementById("accuracy").textContent.endsWith("so far"));
    await press(page, "Stop");
    assert.match(await accuracy(page), /so far$/);
    assert.ok(await page.isVisible("#resume"));
  },
  { isCold: true },
);
