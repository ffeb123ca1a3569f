/** What other browsers and real GPUs do, imitated in Chromium, and what the page asks of a GPU, by count. */

import { crash, inWorker } from "./faults";
import { button, downloaded, expect, psiwave, runTo, status, test, whyNotGpu } from "./support";

/** Runs in the worker. */
function imitate(quirks) {
  const wrap = (type, name, work) => {
    const own = type.prototype[name];
    type.prototype[name] = function (...words) {
      return work.call(this, () => own.apply(this, words), ...words);
    };
  };
  self.counts = {};
  for (const [type, name] of [
    [GPUDevice, "createComputePipeline"],
    [GPUDevice, "createComputePipelineAsync"],
    [GPUDevice, "createRenderPipeline"],
    [GPUCanvasContext, "getCurrentTexture"],
  ]) {
    self.counts[name] = 0;
    wrap(type, name, (call) => ++self.counts[name] && call());
  }
  wrap(GPUBuffer, "mapAsync", (call) => call().then(() => self.heldReads));
  self.hold = (what) => {
    self[what] = new Promise((resolve) => {
      self.release = resolve;
    });
  };
  if (quirks.holdsShaders) self.hold("heldShaders");
  wrap(GPUDevice, "createComputePipelineAsync", (call) => call().finally(() => self.heldShaders));
  if (quirks.isHardware) Object.defineProperty(GPUAdapterInfo.prototype, "isFallbackAdapter", { value: false });
  if (quirks.cannotDraw)
    wrap(GPUCanvasContext, "getCurrentTexture", () => {
      throw new DOMException("GPUCanvasContext.getCurrentTexture: Canvas not configured", "InvalidStateError");
    });
  if (quirks.hasNoDevice) wrap(GPUAdapter, "requestDevice", () => Promise.reject(new Error("the driver is barred")));
  if (!quirks.isFussy) return;
  // Safari 26.
  for (const type of [GPUComputePassEncoder, GPURenderPassEncoder])
    wrap(type, "setBindGroup", (call, _, __, offsets) => {
      if (offsets?.buffer instanceof SharedArrayBuffer) throw new TypeError("must be an instance of Uint32Array");
      return call();
    });
  // Firefox before 151.
  const unknown = Object.keys(GPUSupportedLimits.prototype).filter((name) => /In(Vertex|Fragment)Stage/.test(name));
  for (const name of unknown) delete GPUSupportedLimits.prototype[name];
  wrap(GPUAdapter, "requestDevice", (call, { requiredLimits }) =>
    unknown.some((name) => name in requiredLimits) ? Promise.reject(new Error("a limit is not recognized")) : call(),
  );
}

async function siteWith(serve, quirks, isIsolated = true) {
  const site = await serve({}, { isIsolated, prelude: () => `(${imitate})(${JSON.stringify(quirks)});` });
  return site.url;
}

const counts = (page) => inWorker(page, () => self.counts);
const pictures = async (page) => (await counts(page)).getCurrentTexture;

test("a fussy browser's real GPU compiles once behind a first picture, and fills the screen", async ({
  page,
  serve,
}) => {
  await page.goto(`${await siteWith(serve, { isFussy: true, isHardware: true, holdsShaders: true })}?n=12&paused=1`);
  await expect(page.locator(".picture canvas").first()).toBeVisible();
  await expect(page.getByText("Preparing the GPU…")).toBeVisible();
  expect((await counts(page)).createComputePipeline).toBe(0);
  await inWorker(page, () => self.release());
  expect(await runTo(page, 0.2)).toMatchObject({ engine: "gpu", time: 0.2 });
  await expect(page.locator(".notice, .task, .why-not-gpu")).toHaveCount(0);

  const excess = () =>
    page
      .locator(".picture canvas")
      .first()
      .evaluate(({ width, clientWidth }) => width - clientWidth);
  await expect.poll(excess).toBe(0);
  await page.setViewportSize({ width: 1000, height: 600 });
  await expect.poll(excess).toBe(0);

  const before = await counts(page);
  expect(before).toMatchObject({ createComputePipeline: 1, createRenderPipeline: 3 });
  await page.evaluate(() => window.psiwave.load("n=12&paused=1&conductivity=gradient"));
  await runTo(page, 0.2);
  const after = await counts(page);
  expect(after).toMatchObject({ createComputePipeline: 1, createRenderPipeline: 3 });
  expect(after.createComputePipelineAsync - before.createComputePipelineAsync).toBeLessThanOrEqual(4);
});

test("play and pause wait for no read-back, and a picture is drawn only when it changes", async ({
  page,
  open,
  serve,
}) => {
  await page.setViewportSize({ width: 500, height: 500 });
  const link = "problem=orszag-tang&n=16&engine=gpu";
  await open(`${await siteWith(serve, {})}?${link}&analysis=1&paused=1`);
  await expect(page.locator(".analysis .when")).toHaveText("t = 0");
  await inWorker(page, () => self.hold("heldReads"));
  await button(page, "Play").click();
  // That is past many of the timeline's states, a checkpoint, and several turns of the analysis.
  await expect(page.locator(".clock")).toContainText("t = 0.3");
  await page.evaluate(() => window.psiwave.pause());
  await inWorker(page, () => self.release());
  const { steps } = await status(page);
  expect(await pictures(page)).toBeLessThanOrEqual(steps + 4);

  // The timeline's states and the checkpoints that come late are states of the run itself.
  await page.evaluate(() => window.psiwave.play());
  await expect(page.locator(".clock")).toContainText("t = 0.7");
  // The last row follows a shortened step, whose length another device may round differently.
  const wholeSteps = async (time) => {
    await runTo(page, time);
    await button(page, "Files").click();
    const { bytes } = await downloaded(page, () => button(page, "Plot data (.csv)").click());
    return bytes.toString().trim().split("\n").slice(0, -1);
  };
  const scrubbed = await wholeSteps(0.5);
  await runTo(page, 0.8);
  await crash(page);
  await expect(page.locator(".notice", { hasText: "crashed" })).toContainText(/from t = 0\.\d+ on WebGPU/);
  const resumed = await wholeSteps(0.9);
  await page.evaluate((link) => window.psiwave.load(`${link}&paused=1`), link);
  expect([await wholeSteps(0.5), await wholeSteps(0.9)]).toEqual([scrubbed, resumed]);
});

test("a GPU that cannot draw is named, and the CPU's threads take over", async ({ page, open, serve }) => {
  await open(`${await siteWith(serve, { cannotDraw: true })}?n=12&engine=gpu&frozen=1`);
  await expect(page.locator(".notice")).toContainText(/The GPU failed \(.*Canvas not configured.*\).*CPU.*threads/);
  expect(await whyNotGpu(page)).toContain("Canvas not configured");
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(2);
  const { link, fingerprint } = await runTo(page, 0.3);
  expect(fingerprint).toBe(psiwave(link, "t_end=0.3").fingerprint);
});

test("a refused device, and a software adapter, are given as reasons", async ({ page, open, serve }) => {
  await open(`${await siteWith(serve, { isHardware: true, hasNoDevice: true })}?n=8&paused=1`);
  expect(await whyNotGpu(page)).toContain("the driver is barred");
  await open("?n=8&paused=1");
  expect(await whyNotGpu(page)).toContain("software");
});
