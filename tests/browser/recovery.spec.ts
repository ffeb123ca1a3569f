/** A worker that crashes or runs out of memory is replaced, and the run goes on to the same bits. */

import { readFileSync } from "node:fs";
import { crash, inWorker, keepNow, spyOnWorkers } from "./faults";
import { button, dragAcross, expect, openFile, psiwave, runTo, status, test } from "./support";

const notice = (page) => page.locator(".notice", { hasText: "The solver" });
const load = (page, query) => page.evaluate((query) => window.psiwave.load(query), query);
const expectNativeBits = async (page, time) => {
  const { link, fingerprint } = await runTo(page, time);
  expect(fingerprint).toBe(psiwave(link, `t_end=${time}`).fingerprint);
};

test("a crashed run resumes from its checkpoint, with its changes, its colours and its past", async ({
  page,
  open,
}) => {
  await spyOnWorkers(page);
  await open("?problem=advection&n=16&sigma=0.2&then=2:sigma:0.6&paused=1");
  const ticks = await page.locator(".ticks").textContent();
  await runTo(page, 0.2);
  await keepNow(page);
  await runTo(page, 0.3);
  await dragAcross(page, [0.5, 0.5], [0.5, 0.5]);
  await expect(page).toHaveURL(/inject/);
  const before = await status(page);
  await crash(page);
  expect(await status(page)).toMatchObject({ link: before.link, time: 0.3, fingerprint: before.fingerprint });
  await expect(notice(page)).toHaveText("The solver crashed. The run resumed from t = 0.2 on CPU, 32-bit, 1 thread.");
  await expect(page.locator(".ticks")).toHaveText(ticks);
  await expectNativeBits(page, 0.4);
  await expectNativeBits(page, 0.1);
  await expect(page.locator(".ticks")).toHaveText(ticks);
});

test("a run that crashes while it plays goes on playing, to the same bits", async ({ page, open }) => {
  await spyOnWorkers(page);
  await open("?problem=orszag-tang&n=12&t_end=0.5&speed=5&then=1:stir:0.5:0.5:0:0.3:0.2:0:0&paused=1");
  await inWorker(page, () => {
    self.skipped += 1e6;
  });
  await button(page, "Play").click();
  await page.waitForFunction(() => window.keptTime > 0);
  await crash(page);
  await expect(notice(page)).toContainText(/resumed from t = 0\.\d/);
  await expect(page.locator(".clock")).toContainText("0.5000");
  await expectNativeBits(page, 0.5);
});

test("an opened dump, an edited problem and a comparison all come back", async ({ page, open }, info) => {
  psiwave("orszag-tang", "n=12", "engine=cpu", "t_end=0.05", "--dump", info.outputPath("dump"));
  const edited = readFileSync("problems/orszag-tang.toml", "utf8").replace(/^n = \d+$/m, "n = 10");
  const expectToSurvive = async (from) => {
    const { fingerprint } = await runTo(page, 0.2);
    await crash(page);
    expect(await status(page)).toMatchObject({ time: 0.2, fingerprint });
    await expect(notice(page)).toContainText(`resumed from t = ${from} on`);
  };
  await page.emulateMedia({ reducedMotion: "reduce" });
  await spyOnWorkers(page);
  await open("?n=8&compare=sigma:0,sigma:1");
  await expectToSurvive(0);
  await expect(page.locator(".panel")).toHaveCount(2);

  await openFile(page, "mine.toml", Buffer.from(edited));
  await expect(page).toHaveURL(/problem=custom&n=10/);
  await expect(notice(page)).toHaveCount(0);
  await runTo(page, 0.1);
  await keepNow(page);
  await expectToSurvive(0.1);

  await openFile(page, "dump", readFileSync(info.outputPath("dump")));
  await expect(page.locator(".intro h2")).toHaveText("dump");
  await page.getByLabel("End time").fill("0.3");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/t_end=0.3/);
  const early = await runTo(page, 0.08);
  await runTo(page, 0.15);
  await keepNow(page);
  await expectToSurvive(0.15);
  expect((await runTo(page, 0.08)).fingerprint).toBe(early.fingerprint);
});

test("memory that cannot grow gets a new worker, and then a lower resolution", async ({ page, open }) => {
  const plan = await spyOnWorkers(page);
  await open("?n=8&paused=1");
  await inWorker(page, () => self.exhaust());
  await load(page, "n=128&paused=1");
  await expect(notice(page)).toHaveText(
    "The solver ran out of memory. The run was started again on CPU, 32-bit, 1 thread.",
  );

  await load(page, "n=8&paused=1");
  const { fingerprint } = await runTo(page, 0.2);
  plan.spareMib = 150;
  await inWorker(page, () => self.exhaust());
  await expect(load(page, "n=400&paused=1")).rejects.toThrow(/ran out of memory, and trying again did not help/);
  await expect(page.getByRole("alert")).toContainText("The earlier run is kept.");
  expect(await status(page)).toMatchObject({ time: 0.2, fingerprint });
  await button(page, "Lower the resolution to 200").click();
  await expect(page.locator(".engine")).toContainText("40,000 particles");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a run that crashes whenever it plays is held paused, and not tried for ever", async ({ page, open }) => {
  await spyOnWorkers(page, { crashesOnPlay: true });
  let workers = 0;
  page.on("worker", () => workers++);
  await open("?n=12");
  await expect(page.getByRole("alert")).toContainText(/crashed \(forced\).*did not help. The run is paused at t = 0/);
  await expect(button(page, "Play")).toBeVisible();
  await expectNativeBits(page, 0.1);
  expect(workers).toBe(4);
});

test("a solver that cannot be fetched says so, and calls are refused", async ({ page, site }) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(site.url);
  await expect(status(page)).rejects.toThrow(/failed to fetch/);
  await expect(page.getByRole("alert")).toContainText("failed to fetch");
  await expect(button(page, "Reload")).toBeVisible();
});

test("a load, a change and a stroke each parse their link once", async ({ page, open }) => {
  const parses = () => inWorker(page, () => self.parses);
  await spyOnWorkers(page);
  await open("?n=8&compare=sigma:0,sigma:1&paused=1");
  expect(await parses()).toBe(1);
  await dragAcross(page, [0.5, 0.5], [0.5, 0.5]);
  await expect(page).toHaveURL(/inject/);
  expect(await parses()).toBe(2);
  await button(page, "Loop").click();
  await expect(page).toHaveURL(/loop=1/);
  expect(await parses()).toBe(3);
});
