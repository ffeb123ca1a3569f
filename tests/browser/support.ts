import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { PNG } from "pngjs";
import { SUB_PATH, serve } from "../../scripts/harness.mjs";

export { expect };

/** Every test fails on a console error, or on a request to any other host. */
export const test = base.extend({
  // A page may fetch at any time, so servers stay up until the worker's last page has closed.
  serve: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const sites = [];
      await use(async (...options) => {
        sites.push(await serve(...options));
        return sites.at(-1);
      });
      for (const site of sites) site.close();
    },
    { scope: "worker" },
  ],
  site: [async ({ serve }, use) => use(await serve()), { scope: "worker" }],
  open: async ({ page, site }, use) => {
    const complaints = [];
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on(
      "request",
      (request) =>
        /^(blob:)?http:\/\/(127\.0\.0\.1:|plain\.test\/)/.test(request.url()) || complaints.push(request.url()),
    );
    await use(async (query = "") => {
      await page.goto(query.startsWith("http") ? query : site.url + query);
      await page.evaluate(() => window.psiwave.ready);
    });
    expect(complaints).toEqual([]);
  },
});

/** Closes a server within a test. The page leaves it first, so that no request is cut off. */
export async function shutDown(page, server) {
  await page.goto("about:blank");
  await server.close();
}

/** The site's file at an address. A route answers from this, as a request of its own could outlast the test. */
export const fileOf = (url) => `dist/${new URL(url).pathname.slice(SUB_PATH.length) || "index.html"}`;

/** For the tests that run twice: with no WebGPU, and on the GPU engine with a software adapter. */
export const hasGpu = () => test.info().project.name === "with WebGPU";

export const status = (page) => page.evaluate(() => window.psiwave.status());
export const runTo = (page, time) => page.evaluate((time) => window.psiwave.runTo(time), time);
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const fold = (page, name) => page.locator("summary", { hasText: name }).click();

export async function whyNotGpu(page) {
  await page.locator(".why-not-gpu summary").click();
  await expect(page.locator(".why-not-gpu p")).toBeVisible();
  return page.locator(".why-not-gpu p").textContent();
}

/** Every browser must give the command line's bits for these. */
export const LINKS = [
  "v=2&problem=orszag-tang&n=40&engine=cpu&t_end=0.25",
  "v=1&problem=rotor&n=24&engine=cpu&t_end=0.1",
  "v=1&problem=rotor&n=24&engine=cpu&t_end=0.1&solver=grid",
  "v=1&problem=shock-2a&n=12&precision=64&kernel=quintic&t_end=0.05",
  "v=1&problem=advection&n=20&engine=cpu&t_end=0.3&subcycles=2&then=5:inject:0.5:0.5:0:0.3:0.2:0:0,t0.2:clean",
];

/** Runs the command line that `cargo xtask test` has built. */
export function psiwave(...words) {
  const program = `${process.env.CARGO_TARGET_DIR ?? "target"}/debug/psiwave`;
  return JSON.parse(execFileSync(program, ["run", ...words, "--json"], { encoding: "utf8", stdio: "pipe" }));
}

export async function downloaded(page, click) {
  const [download] = await Promise.all([page.waitForEvent("download", { timeout: 90_000 }), click()]);
  return {
    name: download.suggestedFilename(),
    path: await download.path(),
    bytes: readFileSync(await download.path()),
  };
}

export async function openFile(page, name, buffer) {
  await button(page, "Files").click();
  await page.getByLabel("Open a file").setInputFiles({ name, mimeType: "application/octet-stream", buffer });
}

export async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

export function columnsOf(bytes) {
  const [names, ...rows] = bytes
    .toString()
    .trim()
    .split("\n")
    .filter((line) => !line.startsWith("#"))
    .map((line) => line.split(","));
  return Object.fromEntries(names.map((name, index) => [name, rows.map((row) => Number(row[index]))]));
}

export const meanSize = (values) => values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length;

/** A panel as it is on screen. `at` takes fractions of its side, from the top left. */
export async function pixels(page, panel = 0) {
  await page.mouse.move(0, 0);
  const { width, height, data } = PNG.sync.read(await page.locator(".frame").nth(panel).screenshot());
  const at = (x, y) => [...data.subarray(4 * (Math.floor(y * height) * width + Math.floor(x * width))).slice(0, 3)];
  const grid = Array.from({ length: 38 * 38 }, (_, index) =>
    at(((index % 38) + 1) / 40, (Math.floor(index / 38) + 1) / 40),
  );
  return { at, grid, glowing: grid.filter((colour) => Math.max(...colour) > 60).length / grid.length };
}

export const distance = (a, b) =>
  meanSize(a.grid.flat().map((value, index) => value - b.grid[Math.floor(index / 3)][index % 3]));

export async function dragAcross(page, from, to) {
  const box = await page.locator(".touch").first().boundingBox();
  await page.mouse.move(box.x + from[0] * box.width, box.y + from[1] * box.height);
  await page.mouse.down();
  await page.mouse.move(box.x + to[0] * box.width, box.y + to[1] * box.height, { steps: 6 });
  await page.mouse.up();
}

/** Runs in the page. Points at a place in a panel, and reads the probe, the pixel there and the colour bar. */
export async function readingAt([panel, across, down]) {
  const frame = document.querySelectorAll(".frame")[panel];
  const [touch, canvas] = [frame.querySelector(".touch"), frame.querySelector("canvas")];
  const { x, y, width, height } = touch.getBoundingClientRect();
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
  touch.dispatchEvent(new PointerEvent("pointerleave", { pointerType: "mouse" }));
  await pause();
  touch.dispatchEvent(new PointerEvent("pointermove", { clientX: x + across * width, clientY: y + down * height }));
  for (let tries = 0; tries < 500 && !frame.querySelector(".probe"); tries++) await pause();
  const numberOf = (text) => {
    const [factor, power = "⁰"] = text.replace("−", "-").split(/×?10(?=[⁻⁰¹²³⁴-⁹])/);
    const exponent = [...power].map((digit) => (digit === "⁻" ? "-" : "⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(digit))).join("");
    return Number(factor || 1) * 10 ** Number(exponent);
  };
  const [, first, second, value] = /^\((.+), (.+?)\).*?(?:= (\S+)|no fluid)/.exec(
    frame.querySelector(".probe").textContent,
  );
  const pixel = canvas.getContext("2d").getImageData(across * canvas.width, down * canvas.height, 1, 1).data;
  const bar = document.querySelector(".stage .colour-bar");
  return {
    at: [first, second].map(numberOf),
    value: value && numberOf(value),
    pixel: [...pixel],
    colours: bar.style
      .getPropertyValue("--colours")
      .match(/\d+,\d+,\d+/g)
      .map((own) => own.split(",").map(Number)),
    ticks: [...bar.querySelectorAll(".ticks span")].map((own) => [
      numberOf(own.textContent),
      Number(own.style.getPropertyValue("--place")),
    ]),
  };
}

/** How far the pixel's colour is from any that the bar has near the probe's value, out of 255. */
export function offTheBar({ value, pixel, colours, ticks }, isLog = false) {
  const scaled = (own) => (isLog ? Math.log(Math.abs(own) + 1e-300) : own);
  const [[low, from], [high, to]] = [ticks[0], ticks.at(-1)];
  const place = Math.max(
    0,
    Math.min(1, from + ((scaled(value) - scaled(low)) / (scaled(high) - scaled(low))) * (to - from)),
  );
  const near = colours.filter((_, index) => Math.abs(index / (colours.length - 1) - place) < 0.04);
  return Math.min(...near.map((colour) => Math.max(...colour.map((part, index) => Math.abs(part - pixel[index])))));
}

/** Runs in the page. The length of a video in seconds, and its last frame and a PNG, each at 64 by 64. */
export async function endOfVideo([video, png]) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 64, height: 64 });
  const small = (source) => {
    Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" }).drawImage(source, 0, 0, 64, 64);
    return [...canvas.getContext("2d").getImageData(0, 0, 64, 64).data];
  };
  const blobOf = (text) => new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const player = Object.assign(document.createElement("video"), {
    src: URL.createObjectURL(blobOf(video)),
    muted: true,
  });
  document.body.append(player);
  const shownTime = () =>
    new Promise((resolve) => player.requestVideoFrameCallback((_, { mediaTime }) => resolve(mediaTime)));
  await shownTime();
  player.currentTime = player.duration - 0.01;
  // A seek ends before its frame is on show.
  while ((await shownTime()) < player.duration - 0.05);
  return { seconds: player.duration, last: small(player), figure: small(await createImageBitmap(blobOf(png))) };
}
