/** Links give the same bits everywhere, and embeds obey their host. */

import { readFileSync } from "node:fs";
import { button, expect, LINKS, pixels, psiwave, runTo, status, test } from "./support";

const native = (link, threads = 1) => psiwave(link, `threads=${threads}`).fingerprint;

/** A page on another origin that holds `iframe`, and offers `call` to speak to it. */
const host = (iframe) => `<!doctype html><link rel="icon" href="/none"><body style="height:3000px"><script>
  const waiting = new Map();
  const loaded = new Promise((resolve) => waiting.set("loaded", resolve));
  addEventListener("message", ({ data }) => waiting.get(data.id ?? data.psiwave)?.(data));
  window.call = (psiwave, ...args) => loaded.then(() => new Promise((resolve) => {
    waiting.set(waiting.size, resolve);
    frames[0].postMessage({ psiwave, id: waiting.size - 1, args }, "*");
  }));
</script>${iframe}`;

test("watched, paused, scrubbed or flat out, Chromium gives the command line's bits", async ({ page, open }) => {
  for (const link of LINKS) {
    const expected = native(link);
    expect(native(link, 2)).toBe(expected);
    const end = Number(new URLSearchParams(link).get("t_end"));
    await open(`?${link}&speed=5`);
    await button(page, "Pause").click();
    await button(page, "Play").click();
    await expect.poll(async () => (await status(page)).time).toBe(end);
    expect((await status(page)).fingerprint, `watching ${link}`).toBe(expected);
    await runTo(page, end / 3);
    expect((await runTo(page, end)).fingerprint, `scrubbing ${link}`).toBe(expected);
    await open(`?${link}&paused=1`);
    expect((await runTo(page, end)).fingerprint, `running ${link}`).toBe(expected);
  }
});

test("individual steps are drawn between their synchronisations, and pause where they are seen", async ({
  page,
  open,
}) => {
  const link = "v=1&problem=sedov&n=16&engine=cpu";
  await open(`?${link}&speed=0.5`);
  const pictures = new Set();
  await expect
    .poll(async () => pictures.add((await pixels(page)).grid.join()).size, { intervals: [50] })
    .toBeGreaterThan(4);
  await button(page, "Pause").click();
  const { time, steps, fingerprint } = await status(page);
  expect(steps).toBeLessThan(3);
  expect(time).toBeLessThan(0.05);
  expect(fingerprint).toBe(native(`${link}&t_end=${time}`));
  expect((await runTo(page, 0.05)).fingerprint).toBe(native(link));
});

test("a shared moment tells its recipient whether it was reproduced", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=20");
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(5);
  await button(page, "Share").click();
  await button(page, "Share this moment").click();
  const link = await page.getByLabel("Share this moment: text").inputValue();
  const { time } = await status(page);
  await open(link);
  await expect(page.locator(".notice")).toContainText("Reproduced bit for bit");
  expect((await status(page)).time).toBe(time);
  expect(psiwave(link).reproduced).toBe(true);
  await open(link.replace("n=20", "n=22"));
  await expect(page.getByRole("alert")).toContainText("Not reproduced");
});

test("a moment from release 0.1.0 is judged by its energies, and a mend that moved them is named", async ({
  page,
  open,
}) => {
  const [kept, moved] = readFileSync("tests/fixtures/moments-v1.txt", "utf8").split("\n");
  await open(`${kept}&precision=64`);
  await expect(page.locator(".notice.good")).toContainText("Reproduced within tolerance");
  await open(moved);
  await expect(page.getByRole("alert")).toContainText("release 0.1.0, and a mend since that release has moved them");
});

test("links that mail has mangled still open", async ({ page, open }) => {
  for (const query of [
    "#V=2&amp;Problem=SOD&amp;N=50&amp;paused=1).",
    "?utm_source=x&problem=sod&n=50&paused=1&fbclid=y",
  ]) {
    await open(query);
    await expect(page).toHaveURL(/\?v=2&problem=sod&n=50&paused=1$/);
  }
});

test("an embed has minimal controls, obeys postMessage, and rests out of view", async ({ page, open, serve }) => {
  await open("?problem=advection&n=16&t_end=50&speed=0.05");
  await button(page, "Share").click();
  await button(page, "Embed").click();
  const iframe = await page.getByLabel("Embed: text").inputValue();
  const other = await serve({ "/": () => host(iframe), "/none": () => "" });
  await page.goto(other.origin);
  const call = (...words) => page.evaluate((words) => window.call(...words), words);
  const time = async () => (await call("status")).result.time;
  await expect.poll(time).toBeGreaterThan(0.05);
  await expect(page.frameLocator("iframe").getByRole("button")).toHaveCount(3);

  await page.evaluate(() => scrollTo(0, 2000));
  await page.waitForTimeout(700);
  const resting = await time();
  await page.waitForTimeout(700);
  expect(await time()).toBe(resting);
  await page.evaluate(() => scrollTo(0, 0));
  await expect.poll(time).toBeGreaterThan(resting);

  await call("load", "problem=sod&n=80");
  expect((await call("runTo", 0.1)).result).toMatchObject({ particles: 90, time: 0.1, engine: "cpu" });
  expect(await page.evaluate(async () => (await window.call("dump", "csv")).result instanceof Uint8Array)).toBe(true);
  expect((await call("load", "sigam=1")).error).toContain("did you mean sigma");
  expect((await call("constructor")).error).toContain("the calls are");
});

test("a sandboxed embed plays with scripts and its own origin, and says so where it lacks them", async ({
  page,
  serve,
}) => {
  // As GitHub Pages does, this host lets a frame with no origin fetch the page's script.
  const [strict, lenient] = [await serve(), await serve({}, { headers: { "access-control-allow-origin": "*" } })];
  const embed = async (site, sandbox) => {
    const other = await serve({
      "/": () => host(`<iframe sandbox="${sandbox}" src="${site.url}?n=8&embed=1"></iframe>`),
    });
    await page.goto(other.origin);
    return page.frameLocator("iframe").locator("body");
  };
  await embed(strict, "allow-scripts allow-same-origin");
  await expect.poll(async () => (await page.evaluate(() => window.call("status"))).result.steps).toBeGreaterThan(0);
  await expect(await embed(strict, "allow-scripts")).toContainText("allow-scripts and allow-same-origin");
  await expect(await embed(strict, "")).toContainText("allow-scripts and allow-same-origin");
  await expect(await embed(lenient, "allow-scripts")).toContainText("lacks allow-same-origin");
});
