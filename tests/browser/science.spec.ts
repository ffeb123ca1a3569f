/** Threads, live analysis, and the collapse's view. */

import { button, columnsOf, downloaded, expect, pixels, psiwave, runTo, test } from "./support";

const SMALL_COLLAPSE = "problem=collapse&n=10&sink_density=3e-15&sink_radius=200";

test("an isolated page uses threads, and gets the command line's bits", async ({ page, open, serve }) => {
  const site = await serve({}, { isIsolated: true });
  for (const [link, time] of [
    ["problem=orszag-tang&n=48", 0.1],
    ["problem=turbulence&n=9", 0.03],
    [SMALL_COLLAPSE, 8.5],
  ]) {
    await open(`${site.url}?${link}&threads=2&paused=1`);
    await expect(page.locator("footer")).toContainText("2 threads");
    expect((await runTo(page, time)).fingerprint).toBe(psiwave(link, `t_end=${time}`, "engine=cpu").fingerprint);
  }
  await open("?n=8&threads=2&paused=1");
  await expect(page.locator("footer")).toContainText("1 thread");
});

test("turbulence is analysed as it runs, and its error is warned of", async ({ page, open }) => {
  await open("?problem=turbulence&n=10&scheme=thesis&analysis=1&paused=1");
  const analysis = page.getByRole("region", { name: "Analysis" });
  await expect(page.getByText(/divergence error .*0\.1/)).toBeHidden();
  await runTo(page, 0.08);
  await expect(analysis.locator(".when")).toHaveText("t = 0.08");
  const mach = Number(await analysis.locator("tbody td").first().textContent());
  expect(Math.abs(mach - 9)).toBeLessThan(2.5);
  await expect(page.getByText(/divergence error .*0\.1/)).toBeVisible();

  const { kinetic } = columnsOf((await downloaded(page, () => button(page, "Spectra (.csv)").click())).bytes);
  expect([1, 2]).toContain(kinetic.indexOf(Math.max(...kinetic)));
  const grid = await downloaded(page, () => button(page, "Grid (.npy)").click());
  expect(grid.bytes.subarray(0, 128).toString()).toContain("(7,20,20,20");
});

test("the collapse is shown in physical units, and the view closes in on its sink", async ({ page, open }) => {
  await open(`?${SMALL_COLLAPSE}&paused=1`);
  const bar = page.locator(".scale-bar");
  const auAcross = () =>
    bar.evaluate(
      (own) => (100 * Number.parseFloat(own.textContent)) / Number.parseFloat(own.style.getPropertyValue("--length")),
    );
  const before = await auAcross();
  // The box is 1.6×10¹⁷ cm across.
  expect(before / 10695).toBeCloseTo(1, 1);
  await runTo(page, 8.6);
  await expect(page.locator("main")).toContainText("years");
  await expect.poll(auAcross).toBeLessThan(before / 2);
  const { at } = await pixels(page);
  const brightness = (x, y) => at(x, y).reduce((sum, part) => sum + part);
  expect(brightness(0.57, 0.51)).toBeGreaterThan(brightness(0.03, 0.5) + 50);
});
