/** Keyboards, screen readers, reduced motion and no network. */

import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { SUB_PATH } from "../../scripts/harness.mjs";
import { button, expect, runTo, shutDown, status, test } from "./support";

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ page, open }) => {
    await page.emulateMedia({ colorScheme });
    const check = async () => {
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
    };
    await open("?n=12&paused=1&sweep=sigma:0.1:0.3&cut=0:0:1:1");
    for (const summary of await page.locator("summary").all()) await summary.click();
    await check();
    for (const name of ["Gallery", "Lessons", "Share", "Files", "Edit this problem"]) {
      await button(page, name).click();
      await expect(page.getByRole("dialog")).not.toContainText("Loading…");
      await check();
      await page.keyboard.press("Escape");
    }
    await button(page, "Files").click();
    await button(page, "Your drafts").click();
    await expect(page.getByRole("dialog")).toContainText("There are none yet");
    await check();
    await page.keyboard.press("Escape");
    await button(page, "Atlas").click();
    await page.getByRole("button", { name: "How fast the blob goes" }).click();
    await check();
    await page.keyboard.press("Escape");
    await button(page, "Lessons").click();
    await button(page, "Write a lesson").click();
    await expect(page.locator(".lesson-preview h2")).toBeVisible();
    await check();
    await open("?n=12&kiosk=1&paused=1");
    await check();
    await open("?lesson=shocks:1");
    await page.locator(".predict button").first().click();
    await page.evaluate(() => window.psiwave.pause());
    await check();
  });
}

test("the keyboard alone can play, probe, inject and zoom", async ({ page, open }) => {
  await open("?n=16&paused=1");
  const isOnPicture = () => page.evaluate(() => document.activeElement.matches(".touch"));
  for (let presses = 0; presses < 30 && !(await isOnPicture()); presses++) await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await expect(page.locator(".probe")).toContainText("(0.6, 0.5)");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/then=0:inject:0.6:0.5/);
  await page.keyboard.press("+");
  await expect(page).toHaveURL(/zoom=1.5/);
  await page.keyboard.press("Space");
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
});

test("the keys are shown to whoever tabs to the picture, and stir with a brush of any size", async ({ page, open }) => {
  await open("?problem=rotor&n=8&paused=1");
  await page.locator(".touch").focus();
  await page.keyboard.press("Shift+ArrowUp");
  await expect(page.locator(".keys")).toBeVisible();
  await expect(page).toHaveURL(/then=0:stir/);
  await page.getByLabel("Time", { exact: true }).focus();
  await page.keyboard.press("Space");
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
});

test("no arrow key on a slider is lost", async ({ page, open }) => {
  await open("?n=24&sigma=0.1&paused=1");
  await page.getByLabel("Damping σ, slider").focus();
  for (let presses = 0; presses < 12; presses++) await page.keyboard.press("ArrowRight");
  await expect(page).toHaveURL(/sigma=0.22/);
});

test("reduced motion opens paused, and the run is put into words", async ({ page, open }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open("?n=50");
  await expect(button(page, "Play")).toBeVisible();
  await runTo(page, 0.1);
  await expect(page.locator(".summary")).toContainText(
    /paused at time 0.1 of 1\. Mean divergence 0\.0\d+, from 0\.070/,
  );
});

test.describe("with a service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("the page picks up a new release, and works with its server gone", async ({ page, open, serve }) => {
    let release = "first";
    const index = () => readFileSync("dist/index.html", "utf8").replace("<html", `<html data-release="${release}"`);
    const worker = () => readFileSync("dist/sw.js", "utf8").replace('{"name":"', `{"name":"${release}`);
    const site = await serve({ [SUB_PATH]: index, [`${SUB_PATH}index.html`]: index, [`${SUB_PATH}sw.js`]: worker });
    const cached = () =>
      page.evaluate(async () => (navigator.serviceWorker.controller ? (await caches.keys()).join() : ""));
    await open(`${site.url}?n=8`);
    await expect.poll(cached).toMatch(/ first\w+$/);
    release = "second";
    await open(`${site.url}?n=8`);
    await expect(page.locator("html")).toHaveAttribute("data-release", "second");
    await expect.poll(cached).toMatch(/^[^,]* second\w+$/);
    await shutDown(page, site);
    await open(`${site.url}?lesson=shocks:2`);
    await expect(page.locator(".lesson h2")).toHaveText("Only where it is needed");
    await expect(page.locator("html")).toHaveAttribute("data-release", "second");
  });
});
