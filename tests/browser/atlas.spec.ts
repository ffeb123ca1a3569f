/** The atlas, and the switches that only it needs. The validation suite checks its numbers and its links. */

import { readFileSync } from "node:fs";
import { button, expect, fold, status, test } from "./support";

const figures = JSON.parse(readFileSync("docs/validation/atlas.json", "utf8")).flatMap(({ figures }) => figures);

test("the atlas shows every figure with its pictures, and says where we differ", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await button(page, "Atlas").click();
  const entries = page.locator(".atlas li > button");
  await expect(entries).toHaveCount(62);
  for (const [place, { pictures, resolution }] of figures.entries()) {
    await entries.nth(place).dispatchEvent("click");
    await expect(page.locator(".finding dt small")).toHaveText(resolution);
    const widths = await page
      .locator(".finding img")
      .evaluateAll((images) => Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth))));
    expect(widths.filter((width) => width > 300)).toHaveLength(pictures.length);
  }
  await page.getByLabel("Only those that do not fully agree").check();
  await expect(entries).toHaveCount(figures.filter(({ verdict }) => verdict !== "agrees").length);
  await expect(entries.filter({ hasText: "Differs" }).first()).toBeVisible();
});

test("a figure plays from the atlas, which then opens where it was left", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await button(page, "Atlas").click();
  const entry = page.getByRole("button", { name: "Figure 4.8" });
  await entry.click();
  await page.getByRole("link", { name: "Play a small version" }).click();
  await expect(page).toHaveURL(/problem=sod/);
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
  await button(page, "Atlas").click();
  await expect(entry).toBeFocused();
  await expect(entry).toBeInViewport();
  await page.reload();
  await expect(page.locator(".intro")).toContainText(/^Figure 4.8.*What to look for/);
});

test("on a phone the gallery leads to the atlas, and a figure opens in view of Close", async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await open("?n=8&paused=1");
  await button(page, "Gallery").click();
  await button(page, "The thesis, figure by figure").click();
  await page.getByRole("button", { name: "Figure 3.8 " }).click();
  await expect(page.locator(".finding .chart-scroll").first()).toBeInViewport({ ratio: 1 });
  expect((await page.locator(".finding img").first().boundingBox()).width).toBeGreaterThan(600);
  await expect(button(page, "Close")).toBeInViewport({ ratio: 1 });
});

test("the atlas's pictures are no part of what every visitor stores", () => {
  expect(readFileSync("dist/sw.js", "utf8")).not.toContain("collapse-long");
});

test("rare switches are listed only on request, or when a link has one", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=12&paused=1&viscosity=cd10");
  await fold(page, "All settings");
  const options = (name) => page.getByLabel(name, { exact: true }).locator("option");
  await expect(options("Viscosity")).toHaveCount(5);
  await expect(options("Conductivity")).toHaveCount(5);
  await page.getByLabel("List every switch that the thesis tries").check();
  await expect(options("Conductivity")).toHaveCount(10);
  await expect(options("Resistivity")).toHaveCount(14);
});
