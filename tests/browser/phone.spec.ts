/** The page on a phone, by touch. */

import { button, expect, status, test } from "./support";

test.use({ viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true, reducedMotion: "reduce" });

const WHOLLY = { ratio: 1 };

/** Moves fingers together, each from one place in a box to another. A second comes down `late` steps after the first. */
async function touch(page, box, paths, { late = 0, holdMs = 0 } = {}) {
  const devtools = await page.context().newCDPSession(page);
  const at = (step) =>
    paths.slice(0, step < late ? 1 : 2).map(([from, to], id) => {
      const share = Math.max(0, (step - late * id) / (12 - late * id));
      const [x, y] = [0, 1].map((axis) => from[axis] + (to[axis] - from[axis]) * share);
      return { x: box.x + x * box.width, y: box.y + y * box.height, id };
    });
  for (let step = 0; step <= 12; step++) {
    await devtools.send("Input.dispatchTouchEvent", {
      type: step === 0 || step === late ? "touchStart" : "touchMove",
      touchPoints: at(step),
    });
    await page.waitForTimeout(step === 0 ? holdMs : 16);
  }
  await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

test("the picture, the sentence, the next step and the clock share the first screen", async ({ page, open }) => {
  for (const [width, height] of [
    [360, 640],
    [320, 568],
    [390, 720],
    [844, 340],
  ]) {
    await page.setViewportSize({ width, height });
    await open("?paused=1");
    for (const visit of [0, 1]) {
      for (const part of [".frame", ".lead", ".onward", ".clock", ".timeline"])
        await expect(page.locator(part), `${part} at ${width}`).toBeInViewport(WHOLLY);
      expect((await page.locator(".masthead select").boundingBox()).width).toBeGreaterThan(100);
      if (visit) continue;
      await page.locator(".onward").tap();
      await expect(page).toHaveURL(/reconnection/);
    }
  }
});

test("nothing overflows, and a refusal is in view", async ({ page, open }) => {
  for (const query of [
    "problem=sod&n=40&sweep=n:20:30",
    "lesson=waves:2",
    "n=16&present=1",
    "problem=collapse&n=6&embed=1",
    "problem=collapse&n=6&analysis=1&compare=n:6,n:7",
  ]) {
    await open(`?${query}&paused=1`);
    for (const summary of await page.locator(".fold summary").all()) await summary.tap();
    expect(await page.evaluate(() => document.documentElement.scrollWidth), query).toBeLessThanOrEqual(360);
    expect((await page.locator(".timeline").boundingBox()).width, query).toBeGreaterThan(75);
    await expect(page.locator(".frame").first()).toBeInViewport(WHOLLY);
  }
  await page.getByRole("textbox", { name: "Courant" }).fill("9");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toBeInViewport(WHOLLY);
});

test("a lesson's picture stays in view while it is answered, and the next step starts at its top", async ({
  page,
  open,
}) => {
  for (const form of ["", "&embed=1"]) {
    await open(`?lesson=waves:1${form}`);
    await page.locator(".predict button").last().tap();
    for (const part of [".frame", ".mark", ".lesson-head"])
      await expect(page.locator(part)).toBeInViewport({ ratio: 0.99 });
    await button(page, "Next").tap();
    await expect(page.locator(".lesson h2")).toHaveText("Now add friction");
    await page.locator(".lesson h2").tap({ trial: true, scroll: "none" });
  }
});

test("a swipe scrolls and a pinch zooms, and neither draws", async ({ page, site, serve }) => {
  const embed = `<meta name="viewport" content="width=device-width"><body style="height:3000px;margin:0">
    <iframe style="width:100%;height:500px;border:0" src="${site.url}?problem=rotor&n=12&embed=1&paused=1"></iframe>`;
  const host = await serve({ "/": () => embed });
  for (const address of [`${site.url}?problem=rotor&n=12&paused=1`, host.origin]) {
    await page.goto(address);
    await expect.poll(() => page.frames().at(-1).url()).toContain("rotor");
    const frame = page.frames().at(-1);
    const box = await frame.locator(".touch").boundingBox();
    await touch(page, box, [
      [
        [0.4, 0.5],
        [0.2, 0.5],
      ],
      [
        [0.6, 0.5],
        [0.8, 0.5],
      ],
    ]);
    await expect.poll(async () => (await status(frame)).link).toMatch(/n=12&zoom=3&center=0:0$/);
    await touch(
      page,
      box,
      [
        [
          [0.6, 0.5],
          [0.1, 0.5],
        ],
        [
          [0.7, 0.5],
          [0.8, 0.5],
        ],
      ],
      { late: 6 },
    );
    await expect.poll(async () => (await status(frame)).link).toMatch(/n=12&zoom=[5-9]/);
    await touch(page, box, [
      [
        [0.5, 0.9],
        [0.55, 0.3],
      ],
    ]);
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(50);
    expect((await status(frame)).link).not.toContain("then=");
  }
});

test("a tap injects, a held finger drags any way, and the probe stays when it lifts", async ({ page, open }) => {
  await open("?n=16&paused=1");
  const box = await page.locator(".touch").boundingBox();
  expect(box.width).toBeGreaterThan(310);
  await page.locator(".touch").tap();
  await expect(page).toHaveURL(/then=0:inject/);
  await expect(page.locator(".probe")).toContainText("∇·B =");
  await open("?problem=rotor&n=12&paused=1");
  await touch(
    page,
    box,
    [
      [
        [0.5, 0.8],
        [0.5, 0.2],
      ],
    ],
    { holdMs: 450 },
  );
  await expect(page).toHaveURL(/then=0:stir/);
  expect(await page.evaluate(() => scrollY)).toBe(0);
});

test("a line cut's plot is beside its picture, in a presentation too, and a kiosk has a way out", async ({
  page,
  open,
}) => {
  for (const form of ["", "&present=1", "&kiosk=1"]) {
    await open(`?problem=rotor&n=12&cut=0:0:0.4:0&paused=1${form}`);
    await expect(page.locator(".cut-plot canvas")).toBeInViewport(WHOLLY);
  }
  await button(page, "Leave the kiosk").tap();
  await expect(button(page, "Gallery")).toBeVisible();
});

test("the colour bar's numbers stand apart, and a sweep's outcome has room for its name", async ({ page, open }) => {
  await open("?problem=field-loop&n=24&compare=solver:particles,solver:grid");
  const gaps = () =>
    page.locator(".ticks span").evaluateAll((labels) => {
      const shown = labels.filter((label) => getComputedStyle(label).color !== "rgba(0, 0, 0, 0)");
      const boxes = shown.map((label) => label.getBoundingClientRect());
      return boxes.slice(1).map(({ left }, index) => left - boxes[index].right);
    });
  for (const width of [360, 320, 760]) {
    await page.setViewportSize({ width, height: 900 });
    await expect.poll(async () => Math.min(...(await gaps()))).toBeGreaterThan(8);
    expect((await gaps()).length).toBeGreaterThan(1);
  }

  await page.setViewportSize({ width: 360, height: 640 });
  await open("?problem=sod&n=40&sweep=alpha:0.5,1");
  const cutOff = await page.getByLabel("Outcome").evaluate((select) => {
    const room = select.offsetWidth;
    Object.assign(select.style, { flex: "none", width: "max-content", maxWidth: "none" });
    return select.offsetWidth - room;
  });
  expect(cutOff).toBeLessThanOrEqual(0);
});
