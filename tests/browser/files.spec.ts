/** Taking things away, bringing files in, and editing a problem. */

import { readFileSync, writeFileSync } from "node:fs";
import { PNG } from "pngjs";
import { button, columnsOf, downloaded, drop, expect, openFile, psiwave, runTo, status, test } from "./support";

const save = (page, label) =>
  downloaded(page, () =>
    button(page, "Files")
      .click()
      .then(() => button(page, label).click()),
  );

test("the page's dumps are the command line's, byte for byte", async ({ page, open }, info) => {
  await open("?problem=orszag-tang&n=16&engine=cpu&t_end=0.1&paused=1");
  await runTo(page, 0.1);
  const labels = {
    "a.csv": "Table (.csv)",
    "a.txt": "Full precision (.txt)",
    a: "Phantom dump",
    "a.vtk": "ParaView (.vtk)",
    "a.npz": "Checkpoint (.npz)",
  };
  psiwave(
    page.url(),
    ...Object.keys(labels).flatMap((name) => ["--dump", info.outputPath(name)]),
    "--history",
    info.outputPath("a.ev"),
  );
  for (const [name, label] of Object.entries({ ...labels, "a.ev": "History (.ev)" })) {
    expect((await save(page, label)).bytes.equals(readFileSync(info.outputPath(name))), label).toBe(true);
  }
  const series = await save(page, "Series of 21 dumps (.zip)");
  for (const entry of ["orszag-tang_00000", "orszag-tang_00020", "orszag-tang01.ev"])
    expect(series.bytes.includes(entry)).toBe(true);
});

test("a PNG has the picture and room for its caption", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=16&t_end=0.3&paused=1");
  await runTo(page, 0.3);
  const { width, height, data } = PNG.sync.read((await save(page, "PNG with caption")).bytes);
  const shades = (row) =>
    new Set(Array.from({ length: width }, (_, column) => data.readUInt32LE(4 * (row * width + column)))).size;
  expect(Math.min(shades(400), shades(height - 122), shades(height - 52))).toBeGreaterThan(20);
});

test("a series leaves the run where it stood, and can be stopped", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=12&t_end=0.2&paused=1");
  const { fingerprint } = await runTo(page, 0.05);
  await save(page, "Series of 21 dumps (.zip)");
  expect(await status(page)).toMatchObject({ time: 0.05, fingerprint });
  await open("?problem=orszag-tang&n=64&t_end=1000&paused=1");
  await button(page, "Files").click();
  await button(page, "Series of 21 dumps (.zip)").click();
  await button(page, "Stop").click();
  await expect(page.locator(".notices")).toContainText("nothing was saved");
  await expect(button(page, "Play")).toBeVisible();
});

test("a checkpoint from the command line goes on in the page to the same bits", async ({ page, open }, info) => {
  psiwave("orszag-tang", "n=16", "engine=cpu", "t_end=0.1", "--dump", info.outputPath("half.npz"));
  await open("?n=8&paused=1");
  await openFile(page, "half.npz", readFileSync(info.outputPath("half.npz")));
  await expect(page).toHaveURL(/problem=orszag-tang/);
  expect((await runTo(page, 0.2)).fingerprint).toBe(
    psiwave("orszag-tang", "n=16", "engine=cpu", "t_end=0.2").fingerprint,
  );
});

test("a small file opens after a large one, is cleaned and goes on, and a bad one changes nothing", async ({
  page,
  open,
}, info) => {
  for (const n of [80, 16])
    psiwave("orszag-tang", `n=${n}`, "engine=cpu", `t_end=${n > 16 ? 0 : 0.2}`, "--dump", info.outputPath(`n${n}`));
  await open("?n=8&paused=1");
  await openFile(page, "large", readFileSync(info.outputPath("n80")));
  await expect(page.locator(".engine")).toContainText("7,360 particles");
  await drop(page, "<img src=x onerror=alert(1)>", readFileSync(info.outputPath("n16")));
  await expect(page.locator(".engine")).toContainText("288 particles");
  await expect(page.locator(".intro h2")).toHaveText("<img src=x onerror=alert(1)>");

  const largestDivergence = async () => Math.max(...columnsOf((await save(page, "Table (.csv)")).bytes).divB);
  const dirty = await largestDivergence();
  await button(page, "Clean now").click();
  expect(await largestDivergence()).toBeLessThan(1e-3 * dirty);
  await page.getByLabel("End time").fill("0.25");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("slider", { name: "Time" })).toBeEnabled();
  const before = await runTo(page, 0.25);
  expect(before.steps).toBeGreaterThan(3);

  await openFile(page, "cut", readFileSync(info.outputPath("n16")).subarray(0, 5000));
  await expect(page.getByRole("alert")).toContainText("truncated");
  await expect(page.evaluate(() => window.psiwave.load("n=50000"))).rejects.toThrow(/limit/);
  expect((await status(page)).fingerprint).toBe(before.fingerprint);
});

test("an edited problem shows its mistakes by line, and survives a reload", async ({ page, open }, info) => {
  await open("?problem=orszag-tang&n=16&paused=1");
  await button(page, "Edit this problem").click();
  const editor = page.getByLabel("Problem file");
  const source = readFileSync("problems/orszag-tang.toml", "utf8");
  await expect(editor).toContainText('title = "Orszag–Tang vortex"');
  expect(await editor.evaluate((own) => own.scrollWidth - own.parentNode.clientWidth)).toBeLessThan(0);
  await expect(page.locator(".previews")).toContainText("∇·B");
  await editor.fill(source.replace('vy = "sin(', 'vy = "sine('));
  const line = source.split("\n").findIndex((text) => text.startsWith("vy =")) + 1;
  await expect(page.locator(".verdict")).toContainText(`line ${line}: `);
  await expect(page.locator(".cm-lintRange-error").first()).toContainText("vy");

  const edited = source
    .replace(/^n = \d+$/m, "n = 12")
    .replace("Orszag–Tang vortex", "<b>Mine</b>")
    .replace('rho = "25/(36*pi)"', 'rho = "2 + sin(2*pi*x)"');
  await editor.fill(edited);
  await open(page.url());
  await button(page, "Edit this problem").click();
  await expect(editor).toContainText("<b>Mine</b>");
  const saved = await downloaded(page, () => button(page, "Save as .toml").click());
  expect(saved.bytes.toString()).toBe(edited);
  await button(page, "Run it").click();
  await expect(page).toHaveURL(/problem=custom&n=12&z=/);
  await open(page.url());
  await expect(page.locator(".intro h2")).toHaveText("<b>Mine</b>");
  writeFileSync(info.outputPath("mine.toml"), saved.bytes);
  expect((await runTo(page, 0.1)).fingerprint).toBe(
    psiwave(info.outputPath("mine.toml"), "t_end=0.1", "engine=cpu").fingerprint,
  );
});

test("a new problem starts from a template, and the editor completes and explains", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await button(page, "Gallery").click();
  await button(page, "New problem").click();
  await page.getByText("rho = 1").click();
  await expect(page.locator(".help")).toHaveText("rho: Density.");
  await page.keyboard.press("ControlOrMeta+End");
  const offered = page.getByRole("listbox", { name: "Completions" }).getByRole("option");
  for (const [typed, first] of [
    ["[phys", "physics"],
    ["\ngam", "gamma"],
    ['"1 + tanh', "tanh"],
  ]) {
    await page.keyboard.type(typed);
    await expect(offered.first()).toHaveText(first);
    await offered.first().click();
    await page.keyboard.press(first === "tanh" ? "1" : "End");
  }
  await page.keyboard.type(")");
  const saved = await downloaded(page, () => button(page, "Save as .toml").click());
  expect(saved.bytes.toString()).toMatch(/\[physics\]\ngamma = "1 \+ tanh\(1\)"$/);
  await button(page, "Run it").click();
  await expect(page.locator(".intro h2")).toHaveText("My problem");
});

test("a button that takes two turns of the solver leaves a later case alone", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=8&paused=1");
  for (const name of ["Clean now", "Run it"]) {
    if (name === "Run it") await button(page, "Edit this problem").click();
    await button(page, name).evaluate((element) => {
      element.click();
      return window.psiwave.load("problem=advection&n=9&paused=1");
    });
    expect((await runTo(page, 0.1)).link, name).toBe("?v=2&problem=advection&n=9");
  }
});

test("the editor marks a slip at its line, and keeps the settings on screen", async ({ page, open }) => {
  await open("?problem=rayleigh-taylor&solver=grid&n=20&g=0.8&colors=ocean&paused=1");
  await button(page, "Edit this problem").click();
  const editor = page.getByLabel("Problem file");
  await editor.fill('extends = "rayleigh-taylor"\ndefaults.t_end = -1');
  await expect(page.locator(".cm-lintRange-error")).toContainText("t_end");
  await editor.fill('extends = "rayleigh-taylor"\ntitle = "Two fluids"\nview.ranges.presure = [0, 1]');
  await expect(page.locator(".verdict")).toContainText(/line 3: .*did you mean pressure/);
  await button(page, "Run it").click();
  await expect(page).toHaveURL(/problem=custom&n=20&g=0.8&solver=grid&colors=ocean/);
  expect((await downloaded(page, () => button(page, "Download CSV").click())).name).toBe("two-fluids.csv");
});

test("Play gives a file that has just opened some time", async ({ page, open }, info) => {
  await open("?n=8&paused=1");
  for (const name of ["a.txt", "a.npz"]) {
    psiwave("orszag-tang", "n=12", "engine=cpu", "t_end=0.1", "--dump", info.outputPath(name));
    await openFile(page, name, readFileSync(info.outputPath(name)));
    await expect(page.locator(".clock")).toHaveText("t = 0.1000");
    await expect(page.locator(".timeline")).toBeDisabled();
    await button(page, "Play").click();
    await expect.poll(async () => (await status(page)).time).toBeGreaterThan(0.11);
  }
});
