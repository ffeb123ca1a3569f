/** Reloads, hidden tabs, and browsers that lack something. */

import { button, expect, fileOf, fold, runTo, status, test } from "./support";

test("a reload straight after a change, or a hidden tab, loses nothing", async ({ page, open }) => {
  await open("?problem=advection&n=8&paused=1");
  // With no timer firing, as in a tab that is about to go, only what was written at once is there.
  await page.evaluate(() => {
    window.setTimeout = () => 0;
  });
  await fold(page, "View");
  for (const colours of ["magma", "cividis", "viridis"]) await page.getByLabel("Colours").selectOption(colours);
  await expect(page).toHaveURL(/colors=viridis/, { timeout: 5000 });

  const address = await page.evaluate(async () => {
    for (let n = 4; n <= 40; n++) await window.psiwave.load(`n=4&t_end=${n}&paused=1`);
    document.dispatchEvent(new Event("visibilitychange"));
    return location.search;
  });
  expect(address).toContain("t_end=40");
  await page.reload();
  expect((await status(page)).link).toContain("t_end=40");
});

test("with no storage the page works, and a draft lasts as long as the page", async ({ page, open }) => {
  await page.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    }),
  );
  await open("?problem=sod&n=40&paused=1");
  await button(page, "Light or dark").click();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await button(page, "Edit this problem").click();
  await page.getByLabel("Problem file").fill("half a thought");
  await expect(page.locator(".verdict")).toContainText(/line 1.*stores nothing/s);
  await page.keyboard.press("Escape");
  await button(page, "Edit this problem").click();
  await expect(page.getByLabel("Problem file")).toHaveText("half a thought");
});

const LACKS = {
  "WebAssembly SIMD": () => Object.assign(WebAssembly, { validate: () => false }),
  OffscreenCanvas: () => delete window.OffscreenCanvas,
};
for (const [feature, remove] of Object.entries(LACKS)) {
  test(`without ${feature} the page and its API say so`, async ({ page, open }) => {
    await page.addInitScript(remove);
    await open();
    await expect(page.getByRole("alert")).toContainText(`needs ${feature}, which this browser lacks`);
    await expect(page.evaluate(() => window.psiwave.load("n=8"))).rejects.toThrow(`needs ${feature}`);
    expect(page.workers()).toHaveLength(0);
  });
}

test("over plain HTTP the page runs, shares, and says why it has no GPU", async ({ page, open, site }) => {
  // Localhost counts as secure, so the site is given a name that does not. The route answers for it.
  const plain = site.url.replace(site.origin, "http://plain.test");
  await page.route("http://plain.test/**", (route) => route.fulfill({ path: fileOf(route.request().url()) }));
  await open(`${plain}?n=8&paused=1`);
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
  expect(await runTo(page, 0.1)).toMatchObject({ engine: "cpu", time: 0.1 });
  await button(page, "Share").click();
  await button(page, "Copy link").click();
  await expect(page.locator(".offer").first()).toContainText("select the text below");
  await expect(page.getByLabel("Copy link: text")).toHaveValue(/^http:\/\/plain.test.*n=8/);
  await open(`${plain}?n=8&engine=gpu`);
  await expect(page.getByRole("alert")).toContainText("WebGPU needs HTTPS or localhost");
});

test("plots are drawn where the browser's language is no language", async ({ page, open }) => {
  await page.addInitScript(() => Object.defineProperty(Navigator.prototype, "language", { value: "C" }));
  await open("?problem=sod&n=40&paused=1");
  await expect(page.locator(".chart canvas")).toHaveCount(2);
});
