import assert from "node:assert/strict";
import { settled, visit } from "./harness.js";
import { assertClose, browser, download, fill, openFile, pageTest, picture, press, typed, u } from "./support.js";

const MARKUP = '<img src=x onerror="console.log(1)"> & \\bye %';

pageTest("a typed problem with a moved shift has the same numbers in a fresh page", async (page) => {
  await press(page, "Problem data");
  await page.fill("#new-parameter", "c = 1");
  await press(page, "Add");
  for (const [key, text] of Object.entries({
    end_time: "",
    a: "\\frac{6}{2}",
    b: "2c",
    f: "np.cos(0)",
    history: "sin²x + cos²x",
  })) {
    await page.fill(`#${key}-text`, text);
  }
  await fill(page, "#k", 6);
  await fill(page, typed("eps"), "1e-8");
  await fill(page, "#shift", 0.6);
  assert.match(await page.textContent("#notes"), /N = 64 was rounded to 56/);
  await fill(page, "#cells", 10);
  assertClose(await u(page, "0.6 − ε"), -0.2940175097, 1e-9);

  const fresh = await visit(browser, page.url());
  await settled(fresh.page);
  assert.equal(await u(fresh.page, "0.6 − ε"), await u(page, "0.6 − ε"));
  assert.equal(await picture(fresh.page, "chart"), await picture(page, "chart"));
  await fresh.context.close();

  await fill(page, "#parameter-0", 0.5);
  assertClose(await u(page, "0.1"), 0, 1e-12);
});

pageTest("a mistake is pointed at, and text and plot survive it, a reload and Back", async (page) => {
  const plot = await picture(page, "slice");
  await press(page, "Problem data");
  await fill(page, "#f-text", "2 + sni(x)", "error");
  assert.equal(await page.textContent("#field-error mark"), "sni");
  assert.match(await page.innerText("#field-error"), /sin/);
  assert.equal(await picture(page, "slice"), plot);

  await page.reload();
  await settled(page, "error");
  assert.equal(await page.inputValue("#f-text"), "2 + sni(x)");
  assert.equal(await picture(page, "slice"), plot);
  assert.ok((await page.locator("#equation math").count()) > 0);
  await page.goBack();
  await page.waitForFunction(() => document.getElementById("f-text").value === "exp(x/2)");
  await settled(page);
  assert.equal(await picture(page, "slice"), plot);

  await fill(page, "#f-text", "log(x - 1)", "error");
  assert.match(await page.innerText("#fault"), /f is not finite at x = 0/);
});

pageTest("a solution that cannot be trusted says so", async (page) => {
  await openFile(page, "[problem]\neps = 1e-4\na = -1\nf = 1");
  assert.match(await page.innerText("#warning"), /^Take care\. The estimated error is .*% of the largest value/);
});

pageTest("files are opened, dropped and saved", async (page) => {
  const file = 'version = 1\ntitle = "Durán"\n\n[problem]\neps = 1e-6\na = 4\nf = 1\n';
  await openFile(page, Buffer.from(`\ufeff${file}`, "utf16le"));
  assertClose(await u(page, "1"), 0.25, 1e-9);
  assert.equal(String(await download(page, "Save")), file);

  await openFile(page, file.replace("eps", "epss"));
  assert.match(await page.innerText("#message"), /mine\.toml was not opened: unknown key `epss`.*`eps`/);
  assertClose(await u(page, "1"), 0.25, 1e-9);

  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const data = new DataTransfer();
      data.items.add(new File([text], "dropped.toml"));
      return data;
    },
    file.replace("a = 4", "a = 2"),
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await page.waitForFunction(() => document.getElementById("a-text").value === "2");
  await settled(page);
  assertClose(await u(page, "1"), 0.5, 1e-9);
});

pageTest("markup stays text, in the page and in every export", async (page) => {
  await press(page, "Problem data");
  await fill(page, "#f-text", MARKUP, "error");
  await fill(page, "#f-text", "1");
  assert.deepEqual([await page.inputValue("#title-text"), await page.inputValue("#source-text")], ["", ""]);
  await fill(page, "#note-text", MARKUP);
  await fill(page, "#title-text", MARKUP);
  assert.equal(await page.textContent("#problem-title"), MARKUP);

  for (const panel of ["the chart", "the slice", "the mesh", "the view over space and time"]) {
    await press(page, `Numbers and export of ${panel}`);
    const parsed = await page.evaluate(
      (text) => {
        const svg = new DOMParser().parseFromString(text, "image/svg+xml");
        return {
          foreign: svg.querySelectorAll("img, parsererror").length,
          unlinked: [...svg.querySelectorAll("image")].filter(
            (image) => !image.hasAttributeNS("http://www.w3.org/1999/xlink", "href"),
          ).length,
          description: svg.querySelector("desc").textContent,
        };
      },
      String(await download(page, "SVG")),
    );
    assert.ok(parsed.foreign === 0 && parsed.unlinked === 0 && parsed.description.includes("<img src=x"));
    assert.match((await download(page, "PNG")).toString("latin1"), /^.PNG[^]*iTXt[^]*eps = 1e-4/);
    assert.match(String(await download(page, "CSV")), /^[\w,]+\n[-+\d.e,\n]+$/);
    for (const format of panel === "the chart" ? ["LaTeX table", "pgfplots"] : ["LaTeX table"]) {
      assert.doesNotMatch(String(await download(page, format)).replaceAll(/^%.*$/gm, ""), /\\bye|[^\\]%/);
    }
    await page.keyboard.press("Escape");
  }
  assert.equal(await page.locator("img[onerror]").count(), 0);
});

pageTest(
  "a damaged link says so, and leaves the page usable",
  async (page) => {
    assert.match(await page.innerText("#message"), /link is damaged/);
    await fill(page, "#cells", 4);
    assertClose(await u(page, "1 + ε"), 0.8412904077, 1e-9);
  },
  { address: "#v1.AAAA", state: "error" },
);
