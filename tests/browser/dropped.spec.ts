/** A visitor's own files, dropped on the page, give their right results. These run on both engines. */

import { button, columnsOf, downloaded, dragAcross, drop, expect, fold, hasGpu, runTo, status, test } from "./support";

const engine = () => (hasGpu() ? "gpu" : "cpu");
const sum = (values) => values.reduce((total, value) => total + value, 0);
const dumped = async (page) =>
  columnsOf(await page.evaluate(async () => new TextDecoder().decode(await window.psiwave.dump("txt"))));

async function set(page, label, value) {
  await page.getByLabel(label, { exact: true }).first().fill(value);
  await page.keyboard.press("Enter");
}

/** Leaves the run at its start, on the engine under test. */
async function start(page, open, name, text) {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open("?n=8");
  await drop(page, name, text);
  await expect.poll(async () => (await status(page)).link).toContain("problem=custom");
  await fold(page, "All settings");
  await page.getByLabel("Engine", { exact: true }).selectOption(engine());
  await expect.poll(async () => (await status(page)).link).toContain(`engine=${engine()}`);
  expect((await status(page)).engine).toBe(engine());
}

/** A shear wave of 0.1 km/s in a periodic square of gas, 10¹⁷ cm across. */
const SIDE = 16;
const CLOUD = [
  "# periodic x from 0 to 1e17",
  "# periodic y from 0 to 1e17",
  "x [cm],y [cm],vx [cm/s],vy [cm/s],m [g],u [erg/g]",
  ...Array.from({ length: SIDE * SIDE }, (_, site) => {
    const [x, y] = [site % SIDE, Math.floor(site / SIDE)].map((cell) => (cell + 0.5) / SIDE);
    return [1e17 * x, 1e17 * y, 1e4 * Math.sin(2 * Math.PI * y), 0, 1e11, 1e10].join(",");
  }),
].join("\n");

test("a table in cgs takes its settings in cgs, and gives its results in cgs", async ({ page, open }) => {
  await start(page, open, "cloud.csv", CLOUD);
  await page.getByLabel("Viscosity", { exact: true }).selectOption("none");
  await set(page, "Shear viscosity ν (cm²/s)", "1e20");
  await set(page, "End time (s)", "1e12");
  await fold(page, "Spectra and PDFs");
  await page.getByLabel("Live analysis").check();
  await expect.poll(async () => (await status(page)).link).toMatch(/t_end=1000000000000.*shear_viscosity=1e20/);
  expect((await runTo(page, 1e12)).time).toBe(1e12);

  // The wave decays at ν k², which so few particles give to a tenth.
  const { y, vx, vy, m } = await dumped(page);
  const amplitude = (2 * sum(vx.map((v, row) => v * Math.sin((2 * Math.PI * y[row]) / 1e17)))) / vx.length;
  const rate = Math.log(1e4 / amplitude) / 1e12;
  expect(Math.abs(rate / (1e20 * ((2 * Math.PI) / 1e17) ** 2) - 1)).toBeLessThan(0.1);

  await expect(page.locator(".analysis .when")).toHaveText("t = 10¹² s");
  const spectra = columnsOf((await downloaded(page, () => button(page, "Spectra (.csv)").click())).bytes);
  const kinetic = sum(m.map((mass, row) => (mass * (vx[row] ** 2 + vy[row] ** 2)) / 2));
  expect(Math.abs(sum(spectra.kinetic) / kinetic - 1)).toBeLessThan(0.15);

  await button(page, "Line cut").click();
  await dragAcross(page, [0.25, 0.5], [0.75, 0.5]);
  const cut = async () => new URLSearchParams((await status(page)).link).get("cut")?.split(":") ?? [];
  const near = (values) => values.map((value) => expect.closeTo(value, 1));
  await expect.poll(async () => (await cut()).map((end) => end / 1e17)).toEqual(near([0.25, 0.5, 0.75, 0.5]));

  await runTo(page, 5e11);
  await button(page, "Heat").click();
  await dragAcross(page, [0.25, 0.25], [0.25, 0.25]);
  await expect.poll(async () => (await status(page)).link).toMatch(/then=t500000000000:heat:2\.\d+e16:7\.\d+e16:0:/);
  const heated = await dumped(page);
  const hottest = heated.u.indexOf(Math.max(...heated.u));
  expect([heated.x[hottest] / 1e17, heated.y[hottest] / 1e17]).toEqual(near([0.25, 0.75]));
  expect(heated.u[hottest] / 1e10).toBeGreaterThan(1.3);
  expect(heated.u[hottest] / 1e10).toBeLessThan(2);
});

const SLABS = `dimensions = 1
defaults = { n = 200, t_end = 0.5 }
box = { min = [-1], max = [1], periodic = [false] }
region = [{ inside = "0.3 < abs(x) < 0.6" }]
fields = { rho = 1, p = 1e-6, vx = "-sign(x)" }`;

test("two cold slabs shock when they meet", async ({ page, open }) => {
  await start(page, open, "slabs.toml", SLABS);
  await runTo(page, 0.5);
  // They meet at t = 0.3. Each shock then eats into its slab at 4/3, and so has stopped 8/9 of it.
  const { vx, u } = await dumped(page);
  expect(Math.abs(sum(u) / (sum(u) + sum(vx.map((v) => (v * v) / 2))) - 8 / 9)).toBeLessThan(0.04);
});

/** With so few particles the thesis's scheme has sound itself 6% too fast, with or without gravity. */
const JEANS = `dimensions = 3
defaults = { n = 12, scheme = "sharp" }
physics = { eos = "isothermal", sound_speed = 1, gravity = true }
box = { min = [0, 0, 0], max = [1, 1, 1] }
region = [{}]
fields = { rho = 1, vx = "0.02*sin(2*pi*x)" }`;

test("a stable Jeans wave swings at its true frequency", async ({ page, open }) => {
  await start(page, open, "jeans.toml", JEANS);
  const period = (2 * Math.PI) / Math.sqrt(4 * Math.PI ** 2 - 4 * Math.PI);
  const waveAt = async (time) => {
    await runTo(page, time);
    const { x, vx, rho } = await dumped(page);
    expect(Math.max(...rho) / Math.min(...rho)).toBeLessThan(1.06);
    return (2 * sum(vx.map((v, row) => v * Math.sin(2 * Math.PI * x[row])))) / vx.length / 0.02;
  };
  // With no gravity it would be at −0.32 by then.
  expect(Math.abs(await waveAt(period / 4))).toBeLessThan(0.05);
  expect(await waveAt(period / 2)).toBeLessThan(-0.8);
});

const WHISPER = `dimensions = 1
defaults = { n = 64 }
define = { wave = "1e-6*sin(2*pi*x)" }
box = { min = [0], max = [1] }
region = [{}]
fields = { rho = "1 + wave", p = "0.6 + wave", vx = "wave" }`;

test("a wave too faint for 32 bits gets 64, and the page says so", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await drop(page, "whisper.toml", WHISPER);
  await expect(page.locator(".notice")).toContainText("64");
  await expect(page.locator(".engine")).toContainText("64-bit");
});
