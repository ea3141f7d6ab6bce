import assert from "node:assert/strict";
import { settled } from "./harness.js";
import {
  assertClose,
  assertRedraws,
  fill,
  lines,
  openFile,
  openPreset,
  pageTest,
  picture,
  press,
  typed,
  u,
} from "./support.js";

const OPENING = { address: "" };
/** Counted in the markup of release 119ac22. */
const CONTROLS_IN_FIRST_RELEASE = 46;

pageTest(
  "it opens at true scale, with few controls, and formulas in its own font",
  async (page) => {
    assert.equal(await page.inputValue(typed("eps")), "0.02");
    assert.equal(await page.getAttribute("body", "data-axis"), "linear");
    const controls = await page.locator("button, input, select, summary, a").filter({ visible: true }).count();
    assert.ok(controls <= CONTROLS_IN_FIRST_RELEASE, String(controls));

    const client = await page.context().newCDPSession(page);
    await client.send("DOM.enable");
    await client.send("CSS.enable");
    const { root } = await client.send("DOM.getDocument");
    const { nodeIds } = await client.send("DOM.querySelectorAll", {
      nodeId: root.nodeId,
      selector: "mi, mo, mn, mtext",
    });
    const used = await Promise.all(nodeIds.map((nodeId) => client.send("CSS.getPlatformFontsForNode", { nodeId })));
    assert.deepEqual([...new Set(used.flatMap(({ fonts }) => fonts.map((font) => font.isCustomFont)))], [true]);
  },
  OPENING,
);

pageTest(
  "thin layers bring the offer to stretch them, and the axis changes in many frames",
  async (page) => {
    await assertRedraws(page, ["slice"], () => page.fill("#eps", "-2"));
    assert.ok(await page.isHidden("#stretch"));
    await fill(page, "#eps", -4);
    const before = await picture(page, "slice");
    const frames = await page.evaluate(async () => {
      const seen = new Set();
      document.getElementById("stretch").click();
      while (document.body.dataset.state === "busy") {
        seen.add(document.getElementById("slice-canvas").toDataURL());
        await new Promise(requestAnimationFrame);
      }
      return seen.size;
    });
    assert.ok(frames > 3, String(frames));
    const stretched = await picture(page, "slice");
    await press(page, "True scale");
    assert.equal(await picture(page, "slice"), before);
    await openPreset(page, "paper");
    assert.equal(await picture(page, "slice"), stretched);
  },
  OPENING,
);

pageTest(
  "a click on the equation edits it, a paper's LaTeX stays as it is, and open names are asked for",
  async (page) => {
    const opacity = () => page.$eval("#editor", (editor) => getComputedStyle(editor).opacity);
    const place = await page.locator("#slice-canvas").boundingBox();
    assert.equal(await opacity(), "0");
    await page.click("#equation", { force: true });
    assert.equal(await opacity(), "1");
    assert.deepEqual(await page.locator("#slice-canvas").boundingBox(), place);

    await page.keyboard.insertText(String.raw`-\varepsilon u'' + b u' = f, \quad x \in (0,1), \quad u(0) = u(1) = 0.`);
    await settled(page, "error");
    assert.equal(await page.textContent("#marked mark"), "b");
    await page.getByLabel("f =").fill("3");
    await press(page, "Add sliders for b and f");
    assertClose(await u(page, "0.5"), 1.5, 1e-7);
    await fill(page, "#parameter-0", 2);
    assertClose(await u(page, "0.5"), 0.75, 1e-7);
    assert.match(await page.inputValue("#equation-input"), /^-\\varepsilon.*= 0.\nb = 2\nf = 3$/);
  },
  OPENING,
);

pageTest("the invitation selects the old equation, and ends that were not typed are called assumed", async (page) => {
  await page.click("#invitation");
  await page.keyboard.insertText("-eps*u'' + u' = 1");
  await page.keyboard.press("Enter");
  await settled(page);
  assert.ok(await page.isVisible("#assumed"));
  await fill(page, "#equation-input", "-eps*u'' + u' = 1, u(0) = u(1) = 0, eps = 0.1");
  await page.keyboard.press("Enter");
  assert.ok(await page.isHidden("#assumed"));
});

pageTest("a setting out of sight is shown, and one click resets it", async (page) => {
  await openFile(page, "[problem]\neps = 1e-6\na = 1\nf = 1\n[method]\nmesh_eps = 0.01");
  await assertRedraws(page, ["mesh"], () => press(page, "Reset: mesh made for ε = 0.01"));
  assert.ok(await page.isHidden("#departures"));
  assert.ok(await page.isHidden("#shift"));
  await openPreset(page, "echoes");
  assert.ok(await page.isVisible("#shift"));
});

pageTest("a stationary problem is drawn over ε, and one with no ε shows its slope", async (page) => {
  await openFile(page, `[problem]\nequation = "-eps*u'' + u' = 1"\neps = 0.1`);
  await assertRedraws(page, ["field"], () => page.fill("#eps", "-2"));
  await press(page, "Numbers and export of the view over space and time");
  const table = await lines(page, "#numbers-sheets");
  assert.deepEqual([table[0][1], table[0][5]], ["ε = 1", "ε = 0.001"]);
  assertClose(Number(table[6][1]), 0.5 - 1 / (1 + Math.exp(0.5)), 1e-3);
  await page.keyboard.press("Escape");
  await openFile(page, `[problem]\nequation = "-u'' = exp(x)"`);
  assert.match(await page.getAttribute("#field-canvas", "aria-label"), /^The slope/);
});

pageTest("every entry of the gallery has a picture of its own, and fills all panels", async (page) => {
  await press(page, "Gallery");
  const names = await page.locator("#gallery button").evaluateAll((buttons) => buttons.map((button) => button.value));
  const sketches = await page.locator(".sketch svg").evaluateAll((all) => all.map((svg) => svg.innerHTML));
  assert.ok(names.length >= 30 && new Set(sketches).size === names.length);
  const pictures = new Set();
  for (const name of names) {
    await page.click(`#gallery [value=${name}]`);
    await settled(page);
    // Its solution jumps, and so it has no chart.
    if (name !== "contact") assert.equal((await lines(page, "#rates")).length, 6, name);
    const subject = (await page.isVisible("#eps")) ? /^The solution over [xt] and/ : /^The slope/;
    assert.match(await page.getAttribute("#field-canvas", "aria-label"), subject, name);
    pictures.add(await picture(page, "field"));
    await press(page, "Gallery");
  }
  assert.equal(pictures.size, names.length);
});
