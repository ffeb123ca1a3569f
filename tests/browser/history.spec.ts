/** Back, Forward and Undo, and changes that keep all else. */

import { readFileSync } from "node:fs";
import { button, dragAcross, expect, fold, openFile, psiwave, runTo, status, test } from "./support";

const linkOf = async (page) => (await status(page)).link;
const choose = (page, label, option) => page.getByLabel(label, { exact: true }).first().selectOption(option);

test.use({ reducedMotion: "reduce" });

test("Back and Forward go through what was opened, with its strokes", async ({ page, open }) => {
  await open("?utm_source=news");
  await expect(page).toHaveURL(/frozen=1&sigma=0.03/);
  await dragAcross(page, [0.2, 0.2], [0.2, 0.2]);
  await expect(page).toHaveURL(/inject/);
  const links = [await linkOf(page)];
  for (const go of [
    () => page.locator(".onward").click(),
    () => choose(page, "Scheme", "thesis"),
    () =>
      button(page, "Lessons")
        .click()
        .then(() => page.locator(".lesson-list button").first().click()),
    () => button(page, "Next").click(),
  ]) {
    await go();
    await expect.poll(() => linkOf(page)).not.toBe(links.at(-1));
    await expect(page.locator("dialog[open]")).toHaveCount(0);
    links.push(await linkOf(page));
  }
  for (const link of links.toReversed().slice(1)) {
    await page.goBack();
    await expect.poll(() => linkOf(page)).toBe(link);
  }
  // Entries that are passed over quickly stay as they were.
  for (let presses = 0; presses < 4; presses++) await page.goForward();
  for (const link of links.toReversed()) {
    await expect.poll(() => linkOf(page)).toBe(link);
    if (link !== links[0]) await page.goBack();
  }
});

test("a change keeps the strokes and the settings that it set aside, and is undone", async ({ page, open }) => {
  await open("?n=16&sigma=0.03&paused=1");
  await button(page, "Step").click();
  await dragAcross(page, [0.2, 0.2], [0.2, 0.2]);
  await expect(page).toHaveURL(/then=1:inject/);
  const [first, { time }] = [await linkOf(page), await status(page)];
  await choose(page, "Cleaning", "none");
  await expect(page).toHaveURL(new RegExp(`cleaning=none&then=t${time}:inject`));
  await page.reload();
  await choose(page, "Cleaning", "constrained");
  await expect(page).toHaveURL(/sigma=0.03&then=t/);
  await open(first);
  await choose(page, "Cleaning", "none");
  await button(page, "Undo").click();
  await expect.poll(() => linkOf(page)).toBe(first);
  await expect(button(page, "Undo")).toHaveCount(0);
});

test("a late stroke gives as long again, and undoing it takes that back and leaves the clock", async ({
  page,
  open,
}) => {
  await open("?problem=rayleigh-taylor&solver=grid&n=16&t_end=3.5&paused=1");
  const { link, fingerprint } = await runTo(page, 3.4);
  await button(page, "Dye").click();
  for (const undo of ["Undo", "Undo my changes"]) {
    await dragAcross(page, [0.5, 0.3], [0.5, 0.3]);
    await expect(page).toHaveURL(/t_end=7&.*:dye:/);
    await button(page, undo).click();
    await expect.poll(() => status(page)).toMatchObject({ link, time: 3.4, fingerprint });
  }
});

test("another solver keeps the problem's settings, and the first comes back", async ({ page, open }) => {
  await open("?problem=rayleigh-taylor&solver=grid&n=32&t_end=3.5&g=0.8&paused=1");
  const first = await linkOf(page);
  await button(page, "Particles and grid").click();
  await expect(page.locator("figcaption")).toHaveText([/Particles.*16/, /Grid.*32/, /−/]);
  await button(page, "Particles and grid").click();
  await expect.poll(() => linkOf(page)).toBe(first);
  await button(page, "Switch to particles").click();
  await expect(page).toHaveURL(/n=16&t_end=3.5&g=0.8$/);
  await button(page, "Switch to a grid").click();
  await expect.poll(() => linkOf(page)).toBe(first);
});

test("a checkpoint takes a changed equation where it stands, and is not lost to a restart", async ({
  page,
  open,
}, info) => {
  psiwave("orszag-tang", "n=12", "engine=cpu", "t_end=0.1", "--dump", info.outputPath("a.npz"));
  await open("?n=8&paused=1");
  await openFile(page, "a.npz", readFileSync(info.outputPath("a.npz")));
  await expect(page).toHaveURL(/orszag-tang/);
  await choose(page, "Cleaning", "none");
  await expect(page).toHaveURL(/then=t0.1:cleaning:none/);
  const { fingerprint } = await status(page);
  await fold(page, "All settings");
  await choose(page, "Kernel", "quintic");
  await button(page, "Back to the checkpoint").click();
  await expect.poll(() => status(page)).toMatchObject({ time: 0.1, fingerprint });
  await choose(page, "Problem", "sod");
  await expect(page).toHaveURL(/sod/);
  await page.goBack();
  await expect.poll(() => status(page)).toMatchObject({ time: 0.1, fingerprint });
});

test("an embed has an undo of its own, and leaves its host's history alone", async ({ page, site, serve }) => {
  const host = await serve({
    "/": () => `<iframe width="500" height="600" src="${site.url}?lesson=waves:1&embed=1"></iframe>`,
  });
  await page.goto(host.origin);
  const [frame, entries] = [page.frameLocator("iframe"), () => page.evaluate(() => history.length)];
  const before = await entries();
  await button(frame, "Next").click();
  await expect(frame.locator(".panel")).toHaveCount(3);
  await frame.locator(".touch").first().click();
  await button(frame, "Undo").click();
  await expect.poll(() => linkOf(page.frames()[1])).not.toContain("then=");
  expect(await entries()).toBe(before);
});

test("a stroke made before the first step is there as soon as its link opens", async ({ page, open }) => {
  await open("?problem=gresho&n=12&paused=1");
  await dragAcross(page, [0.2, 0.5], [0.7, 0.5]);
  await expect(page).toHaveURL(/then=0:stir/);
  const { link, fingerprint } = await status(page);
  await open(`${link}&paused=1`);
  expect((await status(page)).fingerprint).toBe(fingerprint);
});
