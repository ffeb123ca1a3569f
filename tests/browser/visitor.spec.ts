/** What a newcomer meets: the first picture, the gallery, only what applies, the presentation and the kiosk. */

import { readdirSync } from "node:fs";
import { button, distance, dragAcross, expect, fold, pixels, runTo, status, test } from "./support";

const optionsOf = (page, label) => page.getByLabel(label, { exact: true }).first().locator("option").allTextContents();

test("the ψ-waves open large and centred, answer a touch, and lead on", async ({ page, open }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open();
  const { width, height } = await page.locator(".frame").boundingBox();
  expect((width * height) / (1366 * 768)).toBeGreaterThan(0.45);
  await expect(page.locator(".engine")).toBeInViewport({ ratio: 1 });
  await expect(page.locator(".ticks span")).toHaveText(["−2", "−1", "0", "1", "2"]);
  const { at } = await pixels(page);
  expect(at(0.36, 0.5)[0] - at(0.36, 0.5)[2]).toBeGreaterThan(40);
  expect(at(0.64, 0.5)[2] - at(0.64, 0.5)[0]).toBeGreaterThan(20);
  await dragAcross(page, [0.2, 0.2], [0.2, 0.2]);
  await expect.poll(async () => Math.max(...(await pixels(page)).at(0.17, 0.2))).toBeGreaterThan(150);
  await page.getByRole("button", { name: "Next: Magnetic reconnection" }).click();
  await expect(page.locator(".intro .sky")).toContainText("Solar flares");
});

test("the gallery shows every problem in its group, and each opens with its note", async ({ page, open }) => {
  await open("?n=16&paused=1");
  await button(page, "Gallery").click();
  await expect(page.locator("dialog h3").first()).toHaveText("Showpieces");
  const cards = page.locator(".cards button");
  await expect(cards).toHaveCount(readdirSync("problems").length);
  const decoded = (images) => Promise.all(images.map((image) => Object.assign(image, { loading: "eager" }).decode()));
  await page.locator(".cards img").evaluateAll(decoded);
  await cards.filter({ hasText: "Sod" }).click();
  await expect(page).toHaveURL(/problem=sod/);
  await fold(page, "What am I seeing?");
  for (const file of readdirSync("problems")) {
    await page.evaluate((name) => window.psiwave.load(`problem=${name}&n=8&paused=1`), file.replace(".toml", ""));
    await expect(page.locator(".note dt")).toHaveCount(4);
    await expect(page.locator(".panel canvas").first()).toBeVisible();
  }
});

test("a faster machine opens a higher resolution and a slower one a lower, which goes into the link", async ({
  page,
  open,
  serve,
}) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  // The solver times itself by a clock that counts its calls, so that this machine's own speed plays no part.
  for (const [msPerCall, change] of [
    [200, -1],
    [5, 1],
  ]) {
    const site = await serve({}, { prelude: () => `{ let now = 0; performance.now = () => (now += ${msPerCall}); }` });
    await open(`${site.url}?n=8`);
    await page.getByLabel("Problem", { exact: true }).selectOption("mri");
    await expect(page).toHaveURL(/problem=mri&n=\d+&.*texture=field/);
    expect(Math.sign(Number(new URL(page.url()).searchParams.get("n")) - 36)).toBe(change);
  }
});

test("a problem with no field offers nothing of one", async ({ page, open }) => {
  const offers = async (link) => {
    await open(`${link}&n=16&paused=1`);
    const words = await page.locator("button, label, option, .intro").allTextContents();
    return [
      "Inject ∇·B",
      "Clean now",
      "Damping σ",
      "Field lines",
      "Divergence |∇·B|",
      "Field Bx",
      "Along the field",
    ].map((offer) => words.includes(offer));
  };
  expect(await offers("?problem=rayleigh-taylor&b0=0.1")).not.toContain(false);
  expect(await offers("?problem=kelvin-helmholtz")).not.toContain(true);
  await expect(page.locator(".intro em")).toHaveText("Drag across the picture to stir it.");
  await expect(page.locator(".plot .legend li")).toHaveText(["kinetic", "thermal"]);
  expect(await optionsOf(page, "View")).toEqual(["Map", "Graph along a line", "Schlieren, for shocks"]);
  await page.getByLabel("Plot", { exact: true }).selectOption("mach");
  await expect(page).toHaveURL(/plot=mach/);
  await open("?problem=density-jump&n=16&paused=1");
  await expect(page.locator(".tools button")).toHaveText(["Inject ∇·B", "Pan", "Line cut"]);
});

test("a presentation has large type, and ends with Escape", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=16&paused=1");
  const { fingerprint } = await runTo(page, 0.1);
  await button(page, "Present").click();
  await expect(page).toHaveURL(/&present=1$/);
  await expect.poll(() => page.evaluate(() => document.fullscreenElement !== null)).toBe(true);
  const sizeOf = (selector) =>
    page.locator(selector).evaluate((own) => Number.parseFloat(getComputedStyle(own).fontSize));
  expect([(await sizeOf(".lead")) > 26, (await sizeOf(".ticks")) > 17]).toEqual([true, true]);
  await page.keyboard.press("Escape");
  await expect(button(page, "Gallery")).toBeVisible();
  expect((await status(page)).fingerprint).toBe(fingerprint);
  await open("?lesson=waves:1&present=1");
  await button(page, "Next").click();
  await expect(page).toHaveURL(/lesson=waves:2.*&present=1$/);
});

test("a kiosk goes on by itself, waits for a visitor, and starts afresh when left alone", async ({ page, open }) => {
  await page.clock.install();
  await open("?kiosk=1");
  const title = page.locator(".intro h2");
  await expect(title).toHaveText("Divergence advection");
  await page.clock.fastForward(46_000);
  await expect(page).toHaveURL(/problem=reconnection.*&kiosk=1$/);
  await expect(button(page, "Pause")).toBeVisible();
  for (let visit = 0; visit < 2; visit++) {
    await dragAcross(page, [0.2, 0.5], [0.5, 0.5]);
    await page.clock.fastForward(25_000);
  }
  await expect(page).toHaveURL(/problem=reconnection/);
  await page.clock.fastForward(6000);
  await expect(title).toHaveText("Divergence advection");
  expect((await status(page)).link).not.toContain("then=");
});

test("the glow, the schlieren view and the texture are drawn, and can be probed", async ({ page, open }) => {
  await open("?problem=orszag-tang-3d&n=12&show=vy&paused=1");
  await fold(page, "View");
  for (const [label, option] of [
    ["View", "glow"],
    ["Texture", "flow"],
    ["View", "schlieren"],
  ]) {
    const before = await pixels(page);
    await page.getByLabel(label, { exact: true }).selectOption(option);
    await expect.poll(async () => distance(before, await pixels(page))).toBeGreaterThan(2);
  }
  // vy = sin 2πx is steepest in the middle, and this few particles round that off.
  await page.locator(".touch").hover();
  await expect(page.locator(".probe")).toContainText(/gradient = (5\.[7-9]\d?|6(\.[0-2]\d?)?)$/);
});

test("until the solver comes, a link shows its problem's words and picture, and then gives way", async ({
  page,
  site,
}) => {
  const [poster, words] = [page.locator(".poster"), page.locator(".intro :is(h2, .lead)")];
  for (const [query, name] of [
    ["?n=8&paused=1", "advection"],
    ["?paused=1&n=8#PROBLEM=Rotor", "rotor"],
    ["?problem=rotor&n=nonsense", "rotor"],
    ["?lesson=shocks:1", null],
  ]) {
    const held = new Promise((resolve) => page.route("**/*.wasm", resolve, { times: 1 }));
    await page.goto(site.url + query);
    const solver = await held;
    await expect(words).toHaveCount(name ? 2 : 0);
    if (name) await expect(poster).toHaveAttribute("src", `./thumbnails/${name}.webp`);
    const before = await words.allTextContents();
    await solver.continue();
    await page.evaluate(() => window.psiwave.ready);
    await expect(poster).toHaveCount(0);
    await expect(words).toHaveText(query.includes("nonsense") ? [] : before);
  }
});
