/** The page's spine. These run twice: with no WebGPU, and on the GPU engine with a software adapter. */

import { readFileSync } from "node:fs";
import {
  button,
  columnsOf,
  distance,
  downloaded,
  expect,
  hasGpu,
  meanSize,
  pixels,
  psiwave,
  runTo,
  status,
  test,
} from "./support";

const on = (query) => `?${query}${hasGpu() ? "&engine=gpu" : ""}`;

test("opens already playing, and prefers the CPU to a software adapter", async ({ page, open }) => {
  await open();
  await expect.poll(async () => (await status(page)).time).toBeGreaterThan(0.02);
  expect((await status(page)).engine).toBe("cpu");
  await expect(page.locator(".engine")).toContainText("CPU");
  await expect(page).toHaveURL(/\?v=2&problem=advection&n=\d+/);
  await expect(page.locator(".colour-bar")).toContainText("∇·B");
  await expect(page.locator(".legend")).toContainText(/mean.*maximum/);
});

test("the blob spreads as waves and dies, on a scale that holds still", async ({ page, open }) => {
  await open(on("problem=advection&n=40&sigma=0.15&paused=1"));
  await expect(page.locator(".engine")).toContainText(hasGpu() ? "WebGPU" : "CPU");
  const [ticks, first] = [await page.locator(".ticks").textContent(), await pixels(page)];
  // ∂B_x/∂x is positive left of the origin, which lies a quarter of the way in from the bottom left.
  const [left, right] = [first.at(0.19, 0.75), first.at(0.31, 0.75)];
  expect(left[0] - left[2]).toBeGreaterThan(40);
  expect(right[2] - right[0]).toBeGreaterThan(30);
  await runTo(page, 0.2);
  expect((await pixels(page)).glowing).toBeGreaterThan(2 * first.glowing);
  expect((await runTo(page, 1)).engine).toBe(hasGpu() ? "gpu" : "cpu");
  expect((await pixels(page)).glowing).toBeLessThan(0.01);
  expect(await page.locator(".ticks").textContent()).toBe(ticks);
});

test("a case loaded paused over one that plays stays at its start, and downloads right", async ({ page, open }) => {
  await open(on("problem=advection&n=12&speed=0.5"));
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
  await page.evaluate((query) => window.psiwave.load(query), on("problem=advection&n=50&paused=1"));
  expect((await status(page)).steps).toBe(0);
  const download = async () => columnsOf((await downloaded(page, () => button(page, "Download CSV").click())).bytes);
  const first = await download();
  expect(Object.keys(first).join()).toBe("x,y,vx,vy,vz,Bx,By,Bz,h,m,rho,u,P,psi,divB,alpha");
  expect(first.x).toHaveLength(2500);
  expect(meanSize(first.divB)).toBeCloseTo(0.0703, 3);
  expect(meanSize(first.P)).toBeCloseTo(6, 4);
  await runTo(page, 0.5);
  const later = await download();
  expect(later.x[0] - first.x[0]).toBeCloseTo(0.5, 2);
  expect(meanSize(later.divB)).toBeLessThan(0.0703 / 20);
});

test("play, pause, step and restart", async ({ page, open }) => {
  await open(on("problem=orszag-tang&n=16&t_end=0.5&speed=4&paused=1"));
  const first = await pixels(page);
  await button(page, "Step").click();
  await expect.poll(async () => (await status(page)).steps).toBe(1);
  await button(page, "Play").click();
  await expect(page.locator(".clock")).toContainText("0.5000", { timeout: 90_000 });
  await expect(button(page, "Play")).toBeVisible();
  const played = await status(page);
  expect(distance(first, await pixels(page))).toBeGreaterThan(5);
  await button(page, "Restart").click();
  await button(page, "Pause").click();
  expect((await status(page)).time).toBeLessThan(0.5);
  expect((await runTo(page, 0.5)).fingerprint).toBe(played.fingerprint);
});

test("the address bar holds the case, and loading it gives the same run", async ({ page, open }) => {
  await open(on("problem=advection&n=20&paused=1"));
  await page.getByLabel("Damping σ", { exact: true }).fill("0.11");
  await page.keyboard.press("Enter");
  await page.getByLabel("Cleaning", { exact: true }).selectOption("symmetric");
  await page.getByLabel("Field", { exact: true }).first().selectOption("psi");
  await expect(page).toHaveURL(/n=20.*cleaning=symmetric&sigma=0.11&show=psi/);
  await expect(page.locator(".colour-bar")).toContainText("ψ");
  const { fingerprint } = await runTo(page, 0.3);
  await open(page.url());
  expect((await runTo(page, 0.3)).fingerprint).toBe(fingerprint);
});

test("a run that blows up pauses on its last good state, and says why", async ({ page, open }) => {
  await open(on("problem=free-boundary&n=20&cleaning=unconstrained&t_end=4&speed=4"));
  await expect(page.getByRole("alert")).toContainText(/unstable.*energy.*Unconstrained/, { timeout: 90_000 });
  await expect(button(page, "Play")).toBeVisible();
  const table = columnsOf(Buffer.from(await page.evaluate(async () => [...(await window.psiwave.dump("csv"))])));
  expect(Object.values(table).flat().every(Number.isFinite)).toBe(true);
});

test("a bad link names its key and offers the defaults", async ({ page, open }) => {
  await open("?problem=blast&sigma=<img src=x>&n=9");
  await expect(page.getByRole("alert")).toContainText('sigma: "<img src=x>" is not a number');
  await button(page, "Use the defaults").click();
  await expect(page).toHaveURL(/problem=blast&n=\d+&view=schlieren/);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("engine=gpu draws what the CPU engine draws, or is refused by name", async ({ page, open }) => {
  const link = "?problem=orszag-tang&n=24&lines=1&paused=1";
  await open(`${link}&engine=gpu`);
  if (!hasGpu()) return expect(page.getByRole("alert")).toContainText("engine: no GPU engine");
  await runTo(page, 0.2);
  const onGpu = await pixels(page);
  await open(`${link}&engine=cpu`);
  await runTo(page, 0.2);
  expect(distance(onGpu, await pixels(page))).toBeLessThan(1);
});

test("gravity, sinks, stirring, individual steps and a grid give the command line's flow", async ({ page, open }) => {
  for (const [link, time] of [
    ["problem=collapse&n=8&sink_density=1e-15&sink_radius=300", 8.3],
    ["problem=turbulence&n=6", 0.01],
    ["problem=turbulence&n=6&solver=grid", 0.01],
  ]) {
    await open(on(`${link}&paused=1`));
    const dump = test.info().outputPath("theirs.csv");
    const [ours, theirs] = [await runTo(page, time), psiwave(link, `t_end=${time}`, "precision=64", "--dump", dump)];
    expect(Math.abs(ours.particles - theirs.particles)).toBeLessThan(12);
    const { vx } = columnsOf((await downloaded(page, () => button(page, "Download CSV").click())).bytes);
    expect(meanSize(vx) / meanSize(columnsOf(readFileSync(dump)).vx)).toBeCloseTo(1, 1);
  }
});

test("the benchmark times this machine, and checks its GPU if it has one", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await button(page, "Benchmark").click();
  await button(page, "Quick check").click();
  await expect(page.getByRole("dialog").getByRole("status")).toHaveText("Done.", { timeout: 170_000 });
  const result = await page.getByLabel("The result as Markdown").inputValue();
  expect(result).toMatch(/\| 3D, CPU.* \| \d\.\d\de\d \|/);
  expect(result.match(/GPU against CPU f64.*\| met \|/g) ?? []).toHaveLength(hasGpu() ? 2 : 0);
});
