/** Measures the page against its targets. `cargo xtask marks` runs this, and `cargo xtask test` runs it with `sizes`. */

import { chromium } from "@playwright/test";
import { posterSize, solverSize, timeToMotion } from "./arrival.mjs";
import { chromiumOptions, serve } from "./harness.mjs";
import { pacing } from "./pacing.mjs";
import { overrun, slowestAnswer } from "./presets.mjs";
import { problems } from "./problems.mjs";

const MIB = 2 ** 20;
const site = await serve();
const browser = await chromium.launch(chromiumOptions(false));
const rows = [];
/** A known miss is shown as a miss, and fails if it passes its `ceiling`. */
const record = (what, value, target, unit, ceiling = target) =>
  rows.push({ what, value: Math.round(value * 10) / 10, target, unit, met: value <= target, ceiling });

function finish() {
  site.close();
  console.table(rows);
  process.exit(rows.every(({ value, ceiling }) => value <= ceiling) ? 0 : 1);
}

record("The words and the largest poster, gzipped", await posterSize(browser), 100, "kB");
// Both are known misses, for the reasons in docs/performance.md.
record("The solver, gzipped", await solverSize(browser, false), 1200, "kB", 1520);
record("The solver with threads, gzipped", await solverSize(browser, true), 1200, "kB", 1550);
if (process.argv.includes("sizes")) {
  await browser.close();
  finish();
}
record("Time to a moving picture at 10 Mbit/s", await timeToMotion(browser, 10e6), 2000, "ms");

const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, serviceWorkers: "block" });
// The worker's wasm memory is private to its module, so note it as it is made.
await page.route("**/assets/index-*.js", async (route) => {
  const spy = `const made = WebAssembly.instantiateStreaming;
    WebAssembly.instantiateStreaming = (...a) => made(...a).then((r) => ((self.memory = r.instance.exports.memory), r));`;
  const response = await route.fetch();
  await route.fulfill({ response, body: spy + (await response.text()) });
});
await page.goto(site.url);
await page.evaluate(() => window.psiwave.ready);

// Frames with no long task still count as up to 50 ms, which is where the browser starts reporting.
await page.evaluate(() => {
  window.longest = 50;
  new PerformanceObserver((list) => {
    window.longest = Math.max(window.longest, ...list.getEntries().map(({ duration }) => duration));
  }).observe({ type: "longtask" });
});
const began = Date.now();
await page.getByRole("button", { name: "Play", exact: true }).waitFor({ timeout: 120_000 });
console.log(`The first case played in ${((Date.now() - began) / 1000).toFixed(1)} s.`);
for (const link of [
  "problem=orszag-tang&lines=1&arrows=1&particles=1",
  "problem=shock-5a",
  "problem=advection&n=50&compare=sigma:0,sigma:0.1,sigma:0.3,sigma:1",
]) {
  await page.evaluate((link) => window.psiwave.load(link), link);
  await page.waitForTimeout(4000);
}
record("Longest main-thread task while running", await page.evaluate(() => window.longest), 100, "ms");

const names = problems().map(({ name }) => name);
await page.evaluate(() => {
  new PerformanceObserver((list) => window.drawings?.push(...list.getEntries())).observe({ type: "measure" });
});
const shares = {};
for (const name of names) {
  await page.evaluate((name) => window.psiwave.load(`problem=${name}`), name);
  shares[name] = await page.evaluate(async () => {
    window.drawings = [];
    await new Promise((resolve) => setTimeout(resolve, 4000));
    const frames = window.drawings.slice(1);
    const drawing = frames.slice(0, -1).reduce((sum, { duration }) => sum + duration, 0);
    return Math.round((100 * drawing) / (frames.at(-1).startTime - frames[0].startTime));
  });
}
console.log("Per cent of a frame spent drawing:", shares);
record("Drawing's largest share of a frame", Math.max(...Object.values(shares)), 25, "%");

const paces = {};
for (const { name, preset } of problems()) paces[name] = await overrun(page, preset);
console.log("Each preset's time to play, over the time that it is meant to take:", paces);
record("The slowest preset's overrun", 100 * (Math.max(...Object.values(paces)) - 1), 10, "%");

await page.evaluate((link) => window.psiwave.load(link), problems().find(({ name }) => name === "advection").preset);
record("The slowest of five answers to a touch", await slowestAnswer(page), 200, "ms");

const devtools = await page.context().newCDPSession(page);
async function memoryAfterChanges(count) {
  for (let change = 0; change < count; change++) {
    await page.evaluate((name) => window.psiwave.load(`problem=${name}`), names[change % names.length]);
    await page.waitForTimeout(150);
  }
  await page.evaluate(() => window.psiwave.load("paused=1"));
  await devtools.send("HeapProfiler.collectGarbage");
  return (
    ((await devtools.send("Runtime.getHeapUsage")).usedSize +
      (await page.workers()[0].evaluate(() => self.memory.buffer.byteLength))) /
    MIB
  );
}
const settled = await memoryAfterChanges(names.length);
record(
  `Growth in page and wasm memory over 50 changes, from ${settled.toFixed(0)} MiB`,
  (await memoryAfterChanges(50)) - settled,
  0.05 * Math.round(settled),
  "MiB",
);

await browser.close();

for (const name of ["Chromium", "Firefox"]) {
  const { median, unevenness, pause } = await pacing(name, site.url);
  record(`${name}, GPU: 95th percentile of frame gaps, over the median of ${median.toFixed(0)} ms`, unevenness, 2, "×");
  record(`${name}, GPU: the slowest answer to Pause`, pause, 2, "frames");
}
finish();
