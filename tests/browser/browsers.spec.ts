/** The main job in Chromium, Firefox and WebKit. */

import { readFileSync } from "node:fs";
import { BROWSERS } from "../../scripts/browsers.mjs";
import { UNCOMPOSED } from "../../scripts/harness.mjs";
import { columnsOf, endOfVideo, expect, LINKS, meanSize, offTheBar, psiwave, readingAt, test } from "./support";

async function using(name, work) {
  const browser = await BROWSERS[name](UNCOMPOSED);
  try {
    await work(browser);
  } finally {
    await browser.close();
  }
}

/** These run in the page. */
const state = async () => ({
  ...(await window.psiwave.ready.then(window.psiwave.status)),
  engineLine: document.querySelector(".engine").textContent,
  notices: [...document.querySelectorAll(".notice")].map(({ textContent }) => textContent),
});
const coloursOf = (selector) => {
  const context = Object.assign(document.createElement("canvas"), { width: 48, height: 48 }).getContext("2d");
  const canvas = document.querySelector(selector);
  if (canvas) Object.assign(context, { imageSmoothingQuality: "high" }).drawImage(canvas, 0, 0, 48, 48);
  return [...context.getImageData(0, 0, 48, 48).data];
};
const clickDownload = () =>
  [...document.querySelectorAll("button")].find(({ textContent }) => textContent === "Download CSV").click();

const difference = (ours, theirs) => meanSize(ours.map((value, index) => value - theirs[index]));

async function playsAndDownloads(browser, url, engine, threads) {
  await browser.goto(url);
  const first = await browser.evaluate(state);
  const picture = await browser.evaluate(coloursOf, ".picture canvas");
  expect(new Set(picture).size).toBeGreaterThan(20);
  await expect.poll(async () => (await browser.evaluate(state)).steps).toBeGreaterThan(first.steps + 3);
  expect(difference(await browser.evaluate(coloursOf, ".picture canvas"), picture)).toBeGreaterThan(0.01);
  await expect.poll(async () => meanSize(await browser.evaluate(coloursOf, ".plot canvas"))).toBeGreaterThan(1);

  await browser.evaluate(() => window.psiwave.pause());
  const last = await browser.evaluate(state);
  expect(last.engine).toBe(engine);
  expect(last.notices.filter((text) => !text.startsWith("This machine plays"))).toEqual([]);
  if (engine === "cpu") expect(last.engineLine).toMatch(threads ? /\d threads/ : /1 thread$/);
  const { x, P } = columnsOf(await browser.download(clickDownload, "advection.csv"));
  expect([x.length, meanSize(P)]).toEqual([Number(/&n=(\d+)/.exec(last.link)[1]) ** 2, expect.closeTo(6, 2)]);
}

for (const [name, engine] of [
  ["Chromium", "gpu"],
  ["Firefox", "gpu"],
  ["Chromium", "cpu"],
  ["Firefox", "cpu"],
  ["WebKit", "cpu"],
]) {
  test(`${name} on the ${engine} plays the front page, twice`, ({ serve }) =>
    using(name, async (browser) => {
      // Any second visit is isolated, and only the threads could tell that from a first one with the headers.
      for (const isIsolated of engine === "gpu" ? [false] : [false, true]) {
        const site = await serve({}, { isIsolated });
        const url = site.url + (engine === "gpu" ? "?engine=gpu&n=48&frozen=1" : "");
        await playsAndDownloads(browser, url, engine, isIsolated);
        await browser.evaluate(() => navigator.serviceWorker.ready.then(() => true));
        await playsAndDownloads(browser, url, engine, true);
      }
    }));
}

const runLink = async (link, time) => {
  await window.psiwave.load(`${link}&paused=1`);
  const status = await window.psiwave.runTo(time);
  return { ...status, table: new TextDecoder().decode(await window.psiwave.dump("csv")) };
};

for (const name of ["Firefox", "WebKit"]) {
  test(`${name} gives the command line's bits`, ({ site }) =>
    using(name, async (browser) => {
      await browser.goto(`${site.url}?n=8&paused=1`);
      for (const link of LINKS) {
        const { fingerprint } = await browser.evaluate(runLink, link, Number(new URLSearchParams(link).get("t_end")));
        expect(fingerprint, link).toBe(psiwave(link).fingerprint);
      }
    }));
}

test("Firefox's GPU gives the CPU's numbers and pictures", ({ site }, info) =>
  using("Firefox", async (browser) => {
    await browser.goto(`${site.url}?n=8&paused=1`);
    for (const [link, time] of [
      ["problem=orszag-tang&n=24", 0.1],
      ["problem=turbulence&n=8&scheme=sharp", 0.005],
      ["problem=evrard&n=8&opening_angle=0", 0.2],
    ]) {
      psiwave(link, `t_end=${time}`, "precision=64", "--dump", info.outputPath("theirs.csv"));
      const theirs = columnsOf(readFileSync(info.outputPath("theirs.csv")));
      const onGpu = await browser.evaluate(runLink, `${link}&engine=gpu`, time);
      expect(onGpu.engine).toBe("gpu");
      const ours = columnsOf(onGpu.table);
      for (const column of ["rho", "vx", "vy", "Bx", "h"].filter((own) => theirs[own]))
        expect(difference(ours[column], theirs[column]), column).toBeLessThanOrEqual(1e-3 * meanSize(theirs[column]));
      const picture = await browser.evaluate(coloursOf, ".picture canvas");
      await browser.evaluate(runLink, `${link}&engine=cpu`, time);
      expect(difference(picture, await browser.evaluate(coloursOf, ".picture canvas")), link).toBeLessThan(1);
    }
  }));

/** Runs in the page. */
const press = async (name) => {
  const find = () =>
    [...document.querySelectorAll("button")].find((own) => (own.ariaLabel ?? own.textContent) === name);
  while (!find()) await new Promise((resolve) => setTimeout(resolve, 50));
  find().click();
};

test("Firefox shares a comparison's scale, goes back, and makes a whole video", ({ site }) =>
  using("Firefox", async (browser) => {
    const link = "?v=2&problem=orszag-tang&n=12&t_end=0.2&engine=cpu&show=current&compare=n:12,n:24&speed=10";
    const linkNow = async () => (await browser.evaluate(state)).link;
    await browser.goto(`${site.url}${link}&paused=1`);
    await browser.evaluate(() => window.psiwave.runTo(0.2));
    for (const panel of [0, 1])
      expect(offTheBar(await browser.evaluate(readingAt, [panel, 0.45, 0.3]))).toBeLessThan(12);
    const saved = async (label, name) => {
      await browser.evaluate(press, "Files");
      return (await browser.download(`(${press})("${label}")`, name)).toString("base64");
    };
    const video = await saved("Record a WebM video", "orszag-tang.webm");
    const atEnd = await saved("PNG with caption", "orszag-tang.png");
    await browser.evaluate(() => window.psiwave.runTo(0.16));
    const before = await browser.evaluate(async () => (await window.psiwave.dump("png")).toBase64());
    await browser.evaluate(press, "Back to one picture");
    await expect.poll(linkNow).not.toBe(link);
    await browser.evaluate(() => history.back());
    await expect.poll(linkNow).toBe(link);
    await browser.goto("about:blank");
    const apart = async (png) => {
      const { seconds, last, figure } = await browser.evaluate(endOfVideo, [video, png]);
      expect(seconds).toBeCloseTo(31 / 30, 1);
      return difference(last, figure);
    };
    // Firefox's encoder shifts every colour by a few parts in 255, those of the colour bar too.
    expect(await apart(atEnd)).toBeLessThan(0.6 * (await apart(before)));
  }));
