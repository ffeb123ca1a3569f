/** Touching, comparing, seeing and scrubbing. */

import { button, distance, dragAcross, expect, fold, pixels, psiwave, runTo, status, test } from "./support";

test("playback is paced in simulated time", async ({ page, open }) => {
  await page.clock.install();
  await open("?n=12&paused=1");
  await page.clock.pauseAt(Date.now() + 60_000);
  await button(page, "Play").click();
  // The clock moves only when told to, so this measures pacing and not the machine.
  let seconds = 0;
  for (; seconds < 30 && (await status(page)).time < 0.5; seconds += 0.05) await page.clock.runFor(50);
  expect(seconds).toBeGreaterThan(4.5);
  expect(seconds).toBeLessThan(6.5);
});

test("strokes and mid-run changes are recorded by step, and the link replays them", async ({ page, open }) => {
  await open("?problem=advection&n=32&paused=1");
  await button(page, "Step").click();
  const before = await pixels(page);
  await dragAcross(page, [0.7, 0.3], [0.7, 0.3]);
  await expect(page).toHaveURL(/then=1:inject:0\.9/);
  expect(Math.max(...(await pixels(page)).at(0.7, 0.3)) - Math.max(...before.at(0.7, 0.3))).toBeGreaterThan(100);
  for (const brush of ["Stir", "Heat"]) {
    await button(page, "Step").click();
    await button(page, brush).click();
    await dragAcross(page, [0.2, 0.2], [0.5, 0.2]);
  }
  await fold(page, "All settings");
  await page.getByLabel("Change equations mid-run").check();
  await page.getByLabel("Cleaning", { exact: true }).first().selectOption("none");
  await expect(page).toHaveURL(/&z=/);
  await expect(page.getByLabel("Damping σ", { exact: true })).toBeDisabled();
  await expect(page.getByText("This has no effect with cleaning=none.").first()).toBeVisible();
  const { fingerprint, link } = await runTo(page, 0.2);
  await expect.poll(() => page.url().endsWith(link)).toBe(true);
  expect(psiwave(page.url(), "t_end=0.2", "engine=cpu").fingerprint).toBe(fingerprint);
});

test("dye is painted where the picture is touched, and the link replays it", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=32&paused=1");
  await button(page, "Dye").click();
  await expect(page).toHaveURL(/show=dye/);
  await dragAcross(page, [0.7, 0.3], [0.7, 0.3]);
  await expect(page).toHaveURL(/then=0:dye:/);
  await expect.poll(async () => Math.max(...(await pixels(page)).at(0.7, 0.3).slice(0, 3))).toBeGreaterThan(200);
  expect(Math.max(...(await pixels(page)).at(0.3, 0.7).slice(0, 3))).toBeLessThan(30);
  const { fingerprint, link } = await runTo(page, 0.05);
  expect(psiwave(link, "t_end=0.05", "engine=cpu").fingerprint).toBe(fingerprint);
});

test("clean now empties the picture of a paused run", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=24&show=divb&cleaning=none&t_end=0.4&paused=1");
  await runTo(page, 0.4);
  expect((await pixels(page)).glowing).toBeGreaterThan(0.2);
  await button(page, "Clean now").click();
  await expect(page).toHaveURL(/then=t0.4:clean/);
  expect((await pixels(page)).glowing).toBe(0);
});

test("a comparison shares one time and one scale, and a sweep finds the best σ", async ({ page, open }) => {
  await open("?problem=advection&n=24&paused=1");
  await fold(page, "Compare and sweep");
  await button(page, "No cleaning, undamped, damped").click();
  await expect(page).toHaveURL(/compare=cleaning:none,/);
  await runTo(page, 0.8);
  const glow = [];
  for (const panel of [0, 1, 2]) glow.push((await pixels(page, panel)).glowing);
  expect(glow[1] > glow[0] && glow[0] > glow[2]).toBe(true);
  await expect(page.locator(".colour-bar")).toHaveCount(1);
  await expect(page.locator(".legend li")).toHaveCount(3);
  await expect(page.locator("figcaption")).toHaveText([
    "No cleaning",
    "ψ-waves · No damping",
    "ψ-waves · Damping σ = 0.3",
  ]);
  await dragAcross(page, [0.5, 0.5], [0.5, 0.5]);
  await expect(page).toHaveURL(/then=t0.8:inject/);
  expect((await pixels(page, 2)).glowing).toBeGreaterThan(glow[2]);

  await open("?problem=advection&n=16&paused=1");
  await fold(page, "Compare and sweep");
  await button(page, "Sweep σ").click();
  await expect(page).toHaveURL(/sweep=sigma:/);
  await page.reload();
  await expect(page.locator(".sweep")).toContainText(/Lowest at Damping σ = 0\.[358]/);
});

test("every way of seeing changes the picture and not the run", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=24&paused=1");
  const { fingerprint } = await runTo(page, 0.2);
  await fold(page, "View");
  const changes = [
    () => page.getByLabel("Scale").selectOption("log"),
    () => page.getByLabel("Colours").selectOption("viridis"),
    () => page.getByLabel("Field lines").check(),
    () => page.getByLabel("Velocity arrows").check(),
    () => page.getByLabel("Particles", { exact: true }).check(),
    () => button(page, "Fit the range to this moment").click(),
    () => button(page, "Zoom in").click(),
    () =>
      button(page, "Pan")
        .click()
        .then(() => dragAcross(page, [0.3, 0.3], [0.6, 0.5])),
  ];
  for (const change of changes) {
    const before = await pixels(page);
    await change();
    await expect.poll(async () => distance(before, await pixels(page))).toBeGreaterThan(0.2);
  }
  await button(page, "Line cut").click();
  await dragAcross(page, [0.1, 0.5], [0.9, 0.5]);
  await expect(page.getByRole("region", { name: "Line cut" }).locator("canvas")).toBeVisible();
  expect((await status(page)).fingerprint).toBe(fingerprint);
});

test("the probe reads the field under the pointer", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=64&show=vy&paused=1");
  const box = await page.locator(".touch").boundingBox();
  await page.mouse.move(box.x + box.width / 4, box.y + box.height / 2);
  await expect(page.locator(".probe")).toContainText(/vy = 0\.99/);
});

test("a 3D slice moves and a column turns", async ({ page, open }) => {
  await open("?problem=advection-3d&n=14&r0=0.5&view=slice&slice=0.7&paused=1");
  await fold(page, "View");
  expect((await pixels(page)).glowing).toBeLessThan(0.1);
  await page.getByLabel("Slice, slider").fill("0.25");
  await expect.poll(async () => (await pixels(page)).glowing).toBeGreaterThan(0.15);
  await page.getByLabel("View", { exact: true }).selectOption("column");
  await button(page, "Rotate").click();
  const before = await pixels(page);
  await dragAcross(page, [0.5, 0.5], [0.3, 0.2]);
  await expect(page).toHaveURL(/turn=36&tilt=54/);
  expect(distance(before, await pixels(page))).toBeGreaterThan(3);
});

test("a tube shows its reference and a live error", async ({ page, open }) => {
  await open("?problem=shock-tube&n=50&by_r=0.3&paused=1");
  await runTo(page, 0.08);
  await expect(page.locator(".panel .legend")).toContainText("HLLD grid solution");
  const { reference_error } = psiwave(page.url(), "t_end=0.08", "engine=cpu");
  await expect(page.locator(".reference-error")).toContainText(
    `Error ${Number((100 * reference_error).toPrecision(2))}%`,
  );
});

test("a problem's error is in the quantity that matters, whatever is drawn", async ({ page, open }) => {
  await open("?problem=gresho&scheme=thesis&n=24&show=density&paused=1");
  await runTo(page, 1);
  await expect(page.locator(".reference-error")).toHaveText(/^Error 1\d% in \|v\| against the exact solution$/);
});

test("a picture as wide as a new canvas is drawn whole", async ({ page, open }) => {
  await page.setViewportSize({ width: 420, height: 440 });
  await open("?problem=blast&embed=1&paused=1");
  const size = () =>
    page
      .locator(".picture canvas")
      .first()
      .evaluate(({ width, height }) => [width, height]);
  await expect.poll(size).toEqual([300, 300]);
});

test("the timeline scrubs back, and a loop starts again", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=20&speed=10&paused=1");
  await runTo(page, 1);
  await page.getByRole("slider", { name: "Time" }).fill("150");
  await expect(page.locator(".clock")).toContainText("0.300");
  expect((await status(page)).fingerprint).toBe(psiwave(page.url(), "t_end=0.3", "engine=cpu").fingerprint);
  await runTo(page, 0.95);
  await button(page, "Loop").click();
  await button(page, "Play").click();
  await expect.poll(async () => (await status(page)).time, { intervals: [50] }).toBeLessThan(0.9);
});

test("a case too big for the machine gets an offer, and stays as it is", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=320");
  await expect(page.getByRole("button", { name: /Lower the resolution/ })).toBeVisible();
  await expect(page).toHaveURL(/n=320/);
  await page.getByRole("button", { name: /Lower the resolution/ }).click();
  await expect(page).toHaveURL(/n=1?\d\d$/);
});

test("a plot of nothing but zeros makes up no scale", async ({ page, open }) => {
  await page.addInitScript(() => {
    const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.clearRect = function (...words) {
      this.canvas.upright = [];
      clearRect.apply(this, words);
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, ...words) {
      if (text && this.textAlign === "right") this.canvas.upright.push(text);
      fillText.call(this, text, ...words);
    };
  });
  const numbers = () => page.locator(".history canvas").evaluate(({ upright }) => upright);
  await open("?problem=sod&n=40&plot=kinetic&paused=1");
  await expect.poll(numbers).toEqual(["0"]);
  await runTo(page, 0.1);
  await expect.poll(async () => (await numbers()).length).toBeGreaterThan(1);
});
