/** Particles beside a grid. */

import { button, distance, expect, pixels, runTo, test } from "./support";

const meanDifference = async (page) => Number(/([\d.e-]+)%/.exec(await page.locator(".difference").textContent())?.[1]);

test("one click sets a grid beside the particles, with their difference", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=24&scheme=sharp&show=pressure&paused=1");
  await button(page, "Particles and grid").click();
  await expect(page.locator(".panel figcaption")).toHaveText(["Particles", "Grid", "Particles − grid"]);
  await runTo(page, 0);
  await expect.poll(() => meanDifference(page)).toBeLessThan(1);
  await runTo(page, 0.3);
  await expect.poll(() => meanDifference(page)).toBeGreaterThan(1);
  expect(await meanDifference(page)).toBeLessThan(15);
  const [particles, grid, difference] = [await pixels(page, 0), await pixels(page, 1), await pixels(page, 2)];
  expect(distance(particles, grid)).toBeLessThan(0.3 * distance(particles, difference));

  await page.evaluate(() => window.psiwave.load("?problem=sod&n=64&compare=solver:particles,solver:grid&paused=1"));
  await runTo(page, 0.1);
  await expect(page.locator(".panel .chart")).toHaveCount(3);
  await expect.poll(() => meanDifference(page)).toBeLessThan(10);
  await button(page, "Particles and grid").click();
  await expect(page.locator(".panel")).toHaveCount(1);

  await page.evaluate(() => window.psiwave.load("?problem=water-drop&n=10&paused=1"));
  await expect(button(page, "Particles and grid")).toHaveCount(0);
});
