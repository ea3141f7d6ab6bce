// Problems beyond second order with conditions at two ends, typed as a new user would.

import assert from "node:assert/strict";
import { settled } from "./harness.js";
import { assertClose, assertRedraws, fill, openPreset, pageTest, press, u } from "./support.js";

/** Each text with a part of its reading, and a part of its typeset conditions. */
const FAMILIES = [
  ["u'''' = 1, u(0) = u'(0) = u(1) = u'(1) = 0", "fourth order", "(0,1)"],
  ["f''' + f f''/2 = 0, f(0) = f'(0) = 0, f'(∞) = 1", "half-line", "(0,∞)"],
  ["y'(t) = -y(t - 1), history = 2, 0 < t < 3", "initial value problem from t = 0", "y(0)=2"],
  ["-u'' = λu, u(0) = u(π) = 0, eigenvalue λ", "mode 1", "(0,π)"],
  ["u'' + c u' + u(1 - u)*(u - 0.2) = 0, u(-∞) = 1, u(∞) = 0, u(0) = 1/2, find c", "whole line", "(−∞,∞)"],
  ["u'' = 1, u(0) = u'(0) = 0, u(L) = 2, find L", "unknown end", "(0,L)"],
  ["x u'' + u' + x u = 0, u(1) = 1, u'(0) = 0", "linear", "(0,1)"],
  ["u'' = 0, u(0) = 0, u(1) = 3, jump(u, 0.5) = 1", "interface at x = 0.5", "(0,1)"],
  ["u' = 1 - int(u(s), s, 0, x), u(0) = 0, 0 < x < 5", "Volterra", "(0,5)"],
  ["-u'' + u = sin(x), periodic, 0 < x < 2π", "periodic", "periodic"],
  ["u'' = 0, u(0) = 1, u'(1) = -u(1)^4", "nonlinear", "(0,1)"],
  ["u_tt + u_t = u_xx, u(0,t) = u(1,t) = 0, u(x,0) = sin(πx), T = 1", "second in time", "ut(x,0)=0"],
];

const typeset = async (page) => (await page.textContent("#conditions")).replace(/[\s\u2061-\u2064]/g, "");

async function shown(page) {
  const values = await page.getAttribute("#slice-canvas", "data-values");
  return [values, await page.inputValue("#equation-input"), await typeset(page), await page.textContent("#constants")];
}

pageTest("a problem of each family is shown with no error, and is the same after a reload", async (page) => {
  for (const [text, reading, conditions] of FAMILIES) {
    await page.fill("#equation-input", "");
    await fill(page, "#equation-input", text);
    await page.keyboard.press("Enter");
    assert.ok((await page.textContent("#reading")).includes(reading), text);
    assert.ok((await typeset(page)).includes(conditions), `${text}: ${await typeset(page)}`);
    assert.match(await page.textContent("#accuracy"), /^\d+ digits hold$/, text);
    assert.equal(await page.locator('.panel[data-error]:not([data-error=""]):visible').count(), 0, text);
    assert.doesNotMatch(await page.innerText("body"), /ε/, text);
    const before = await shown(page);
    await page.reload();
    await settled(page);
    assert.deepEqual(await shown(page), before);
  }
});

pageTest(
  "an open λ becomes an eigenvalue by one click, and the slider and the neighbours pick its mode",
  async (page) => {
    assert.ok(!(await page.isVisible("#mode")));
    await fill(page, "#equation-input", "-u'' = λu, u(0) = u(π) = 0", "error");
    await press(page, "Solve for lambda");
    const eigenvalue = async () => Number(await page.textContent("#constants output"));
    assertClose(await eigenvalue(), 1, 1e-7);
    await assertRedraws(page, ["slice"], () => page.fill("#mode", "3"));
    assertClose(await eigenvalue(), 9, 1e-6);
    assert.deepEqual(await page.locator("#eigenvalues button").allTextContents(), [
      "1 1",
      "2 4",
      "3 9",
      "4 16",
      "5 25",
    ]);
    await press(page, "5 25");
    await page.reload();
    await settled(page);
    assertClose(await eigenvalue(), 25, 1e-6);

    await fill(page, "#equation-input", "-u'' = 2");
    assertClose(await u(page, "0.5"), 0.25, 1e-8);
    assert.ok(!(await page.isVisible("#mode")) && !(await page.isVisible("#constants")));
  },
);

pageTest("the start of an unknown constant picks its solution", async (page) => {
  await fill(page, "#equation-input", "u' = c^2, u(0) = 0, u(1) = 4, unknown c = 1");
  assertClose(Number(await page.textContent("#constants output")), 2, 1e-8);
  await fill(page, "#constants input", -1);
  assert.match(await page.textContent("#constants output"), /^−2/);
  assert.match(await page.inputValue("#equation-input"), /unknown c = -1$/);
});

pageTest("a collocated problem offers only the method that it takes", async (page) => {
  await openPreset(page, "clamped-beam");
  await press(page, "More settings");
  const offered = () => Promise.all(["#scheme", "#weight", "#mesh"].map((control) => page.isVisible(control)));
  assert.deepEqual(await offered(), [false, false, true]);
  assert.equal(await page.getAttribute("#k", "min"), "4");
  await fill(page, "#k", 4);
  await fill(page, "#equation-input", "-u'' = 2");
  assert.deepEqual(await offered(), [true, true, true]);
  assert.equal(await page.getAttribute("#k", "min"), "1");
});
