/** A panel is a whole case, and nothing that is shown outlives its run. */

import { readFileSync } from "node:fs";
import {
  button,
  columnsOf,
  downloaded,
  dragAcross,
  expect,
  fold,
  hasGpu,
  offTheBar,
  openFile,
  psiwave,
  readingAt,
  runTo,
  status,
  test,
} from "./support";

const on = (query) => `?${query}&paused=1${hasGpu() ? "&engine=gpu" : ""}`;
const statusOf = (page, panel) => page.evaluate((panel) => window.psiwave.status(panel), panel);
const save = async (page, label) => {
  await button(page, "Files").click();
  return downloaded(page, () => button(page, label).click());
};

test("panels under one colour bar are all on its scale, on either engine", async ({ page, open }) => {
  for (const [query, time, isLog] of [
    ["problem=orszag-tang&compare=n:12,n:36&show=current", 0.02, false],
    ["problem=rayleigh-taylor&n=12&compare=b0:0.02,b0:0.2&show=b", 0.02, false],
    ["problem=orszag-tang&n=12&compare=n:12,n:24&show=h&scale=log&follow=1", 0.2, true],
  ]) {
    await open(on(query));
    await runTo(page, time);
    for (const panel of [0, 1])
      expect(offTheBar(await page.evaluate(readingAt, [panel, 0.45, 0.3]), isLog), `${query} ${panel}`).toBeLessThan(
        12,
      );
  }
});

test("each panel ends when its own link does, and says so, on either engine", async ({ page, open }) => {
  await open(on("problem=colliding-streams&n=24&compare=mach:40,mach:10&speed=5"));
  await button(page, "Play").click();
  await expect(page.locator(".clock")).toHaveText("t = 0.08000", { timeout: 120_000 });
  await expect(page.locator(".stopped")).toHaveText("Its run ends at t = 0.02000.");
  for (const panel of [1, 2]) {
    const { link, time, fingerprint } = await statusOf(page, panel);
    expect(psiwave(link, "engine=cpu")).toMatchObject(hasGpu() ? { time } : { time, fingerprint });
  }
});

test("any panel is analysed and saved as its own run is", async ({ page, open }) => {
  const numbers = async () => {
    await expect(page.locator(".analysis .when")).toHaveText("t = 0.05");
    return page.locator(".analysis tbody td:nth-child(2)").allTextContents();
  };
  await open("?problem=orszag-tang&solver=grid&n=16&ohmic=0.01&analysis=1&paused=1");
  await runTo(page, 0.05);
  const [alone, table] = [await numbers(), columnsOf((await save(page, "Table (.csv)")).bytes)];
  await open("?problem=orszag-tang&solver=grid&n=24&analysis=1&compare=ohmic:0.001,ohmic:0.01:n:16&paused=1");
  await runTo(page, 0.05);
  await page.getByLabel("Panel").selectOption({ label: "2. Ohmic diffusivity η = 0.01 · Resolution = 16" });
  await expect.poll(numbers).toEqual(alone);
  const saved = await save(page, "Table (.csv)");
  expect([saved.name, columnsOf(saved.bytes)]).toEqual(["orszag-tang-panel-2.csv", table]);
  const history = (await save(page, "Plot data (.csv)")).bytes;
  expect(columnsOf(history).panel.at(-1)).toBe(2);
  expect(history.toString()).toContain("Resolution = 16,?v=2&problem=orszag-tang&n=16&solver=grid&ohmic=0.01");
});

test("a sweep's points are their own links' runs, with a stroke at one time in all", async ({ page, open }, info) => {
  await open("?problem=colliding-streams&n=24&sweep=mach:10:40&paused=1");
  await expect(page.getByLabel("Outcome")).toHaveValue("reference_error");
  await expect(page.locator(".sweep [role=status]")).toContainText("Lowest");
  const { magnetic, t } = columnsOf(
    (await downloaded(page, () => button(page, "Save the sweep as CSV").click())).bytes,
  );
  psiwave("colliding-streams", "n=24", "mach=40", "engine=cpu", "--history", info.outputPath("own.csv"));
  expect([t, magnetic[1]]).toEqual([
    [0.08, 0.02],
    expect.closeTo(columnsOf(readFileSync(info.outputPath("own.csv"))).magnetic.at(-1), 8),
  ]);

  await open("?problem=rotor&n=12&then=2:stir:0:0:0:0.2:1:0:0&paused=1");
  await runTo(page, 0.1);
  await runTo(page, 0);
  await fold(page, "Compare and sweep");
  await page.getByLabel("Vary").selectOption("n");
  await page.getByLabel("Values").fill("12 400");
  await button(page, "Sweep").click();
  await expect(page).toHaveURL(/then=t0\.0\d+:stir/);
  await expect(page.locator(".sweep [role=status]")).toContainText("Running 2 of 2");
  const { name, bytes } = await downloaded(page, () => button(page, "Save the sweep as CSV").click());
  expect([name, bytes.toString().match(/,(ok|not run yet),/g)]).toEqual([
    "rotor-sweep-unfinished.csv",
    [",ok,", ",not run yet,"],
  ]);
});

test("values may have decimal commas, and those that are suggested are taken", async ({ page, open }) => {
  await open("?problem=rotor&n=8&scheme=thesis&paused=1");
  await fold(page, "Compare and sweep");
  for (const [key, typed, compared] of [
    ["alpha", null, "alpha:0.25,alpha:0.5,alpha:1"],
    ["alpha_b", null, "alpha_b:0.25,alpha_b:0.5,alpha_b:1"],
    ["sigma", "0,1 0,5", "sigma:0.1,sigma:0.5"],
    ["sigma", "0,1,2", "sigma:0,sigma:1,sigma:2"],
    ["n", "8,10 12", "n:8,n:10,n:12"],
  ]) {
    await page.getByLabel("Vary").selectOption(key);
    if (typed) await page.getByLabel("Values").fill(typed);
    await button(page, "Side by side").click();
    await expect(page).toHaveURL(new RegExp(`compare=${compared}$`));
  }
});

test("each panel has its own theory", async ({ page, open }) => {
  await open("?problem=roberts&solver=grid&n=8&average_from=0&compare=ohmic:0.15,ohmic:0.22&paused=1");
  await runTo(page, 2);
  await expect(page.locator(".growth-rate")).toHaveText(/0\.15: .*in theory 0\.04\.\s.*0\.22: .*in theory −0\.046/);
});

test("the probe answers the last move, and a glow's does not depend on its range", async ({ page, open }) => {
  await open("?problem=rotor&n=48&paused=1");
  const { x, y, width, height } = await page.locator(".touch").boundingBox();
  for (let tries = 0; tries < 10; tries++) {
    await page.mouse.move(x + 5, y + 5);
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 8 });
    await expect(page.locator(".probe")).toHaveText(/^\((0|−?0\.00\d), (0|−?0\.00\d)\) ρ = (9\.\d+|10(\.\d)?)$/, {
      timeout: 5000,
    });
  }
  const values = [];
  for (const range of ["0:0.1", "0:10"]) {
    await open(`?problem=orszag-tang-3d&n=8&view=glow&range=${range}&paused=1`);
    values.push((await page.evaluate(readingAt, [0, 0.5, 0.5])).value);
  }
  expect(values).toEqual([expect.closeTo(0.221, 2), expect.closeTo(0.221, 2)]);
});

test("a profile's axis is its own run's and its own quantity's", async ({ page, open }) => {
  const drawing = () => page.locator(".panel canvas").evaluate((canvas) => canvas.toDataURL());
  await open("?problem=sod&n=40&paused=1");
  const fresh = await drawing();
  await page.evaluate(() => window.psiwave.load("problem=colliding-streams&n=24&paused=1"));
  await runTo(page, 0.05);
  await page.evaluate(() => window.psiwave.load("problem=sod&n=40&show=u&paused=1"));
  await page.getByLabel("Field", { exact: true }).first().selectOption("density");
  await expect.poll(async () => (await drawing()) === fresh).toBe(true);
});

test("a line cut has a gap where there is no gas", async ({ page, open }) => {
  await open("?problem=disc&n=40&show=speed&cut=-1.5:0:1.5:0&paused=1");
  const inked = (canvas) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const columns = new Set(
      [...data.keys()].filter((at) => at % 4 === 0 && data[at + 2] - data[at] > 100).map((at) => (at / 4) % width),
    );
    return columns.size / (Math.max(...columns) - Math.min(...columns) + 1);
  };
  await expect.poll(() => page.locator(".cut-plot canvas").evaluate(inked)).toBeGreaterThan(0.3);
  expect(await page.locator(".cut-plot canvas").evaluate(inked)).toBeLessThan(0.9);
});

test("a new quantity gets a range that suits it, and the old one gets its own back", async ({ page, open }) => {
  await open("?problem=turbulence&solver=grid&n=12&view=slice&range=0.3:10&turn=30&paused=1");
  await runTo(page, 0.05);
  const show = (name) => page.getByLabel("Field", { exact: true }).first().selectOption(name);
  for (const name of ["speed", "vx", "current"]) {
    await show(name);
    await expect(page).toHaveURL(new RegExp(`show=${name}`));
    const { value, ticks } = await page.evaluate(readingAt, [0, 0.5, 0.5]);
    expect(Math.abs(value) / ticks.at(-1)[0], name).toBeLessThan(1.5);
    expect(ticks[0][0], name).toBeLessThanOrEqual(name === "current" ? value : 0);
  }
  await show("density");
  await expect(page).toHaveURL(/range=0.3:10/);
  await fold(page, "View");
  await page.getByLabel("Range").fill("−1×10⁻¹:2");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/range=-0.1:2/);
  await page.locator(".touch").hover();
  for (let notch = 0; notch < 24; notch++) await page.mouse.wheel(0, -4);
  await expect(page).toHaveURL(/zoom=1\.[12]/);
  await button(page, "Reset the view").click();
  await expect(page).toHaveURL(/range=0.3:10&turn=30$/);
});

test("a stroke ends the exact solution and a moment's verdict, and Step stays within the run", async ({
  page,
  open,
}) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open("?problem=gresho&n=12&paused=1");
  await runTo(page, 0.1);
  await button(page, "Share").click();
  await button(page, "Share this moment").click();
  await open(await page.getByLabel("Share this moment: text").inputValue());
  await expect(page.locator(".notice.good")).toBeVisible();
  await runTo(page, 0.2);
  const { bytes } = await save(page, "Checkpoint (.npz)");
  await dragAcross(page, [0.2, 0.5], [0.7, 0.5]);
  await expect(page.locator(".reference-error")).toContainText("no longer holds");
  await expect(page.locator(".notice")).toHaveCount(0);
  await openFile(page, "later.npz", bytes);
  await expect(page.locator(".reference-error")).toContainText("Error");
  expect(await status(page)).toMatchObject({ time: 0.2, link: expect.not.stringContaining("moment") });

  await open("?problem=sedov&n=10&scheme=thesis&paused=1");
  for (const [from, most] of [
    // A step that all particles share is about 0.005 here.
    [0.015, 0.032],
    [0.05, 0.05],
  ]) {
    await runTo(page, from);
    for (let steps = 0; steps < 3; steps++) await button(page, "Step").click();
    const { time } = await status(page);
    expect([time > from || from === most, time <= most]).toEqual([true, true]);
  }
});
