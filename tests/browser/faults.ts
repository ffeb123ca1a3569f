/** Ways to break the page's worker from inside it. */

import { readFileSync } from "node:fs";
import { expect, fileOf, status } from "./support";

/** Runs in each worker ahead of its own code, and lays bare its memory, its devices and its clock. */
function spy(plan) {
  const instantiate = WebAssembly.instantiateStreaming;
  self.parses = 0;
  // Takes all the address space but `spare` MiB, so that the solver's memory truly cannot grow.
  self.exhaust = (spare = 0) => self.memory.grow(65536 - 16 * spare - self.memory.buffer.byteLength / 65536);
  WebAssembly.instantiateStreaming = async (...words) => {
    const { instance, module } = await instantiate(...words);
    const { describe, memory } = instance.exports;
    self.memory = memory;
    if (plan.spareMib) self.exhaust(plan.spareMib);
    const counted = (...numbers) => ++self.parses && describe(...numbers);
    return { module, instance: { exports: { ...instance.exports, describe: counted } } };
  };
  const now = performance.now.bind(performance);
  self.skipped = 0;
  performance.now = () => now() + self.skipped;
  if (plan.crashesOnPlay)
    addEventListener("message", ({ data }) => {
      if (data.path?.[0] === "play") throw new Error("forced");
    });
  if (!self.GPUAdapter) return;
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...words) {
    if (plan.hasNoDevice) throw new DOMException("no device is left", "OperationError");
    self.device = await requestDevice.apply(this, words);
    const createBuffer = self.device.createBuffer.bind(self.device);
    self.device.createBuffer = (descriptor) => {
      const error = new GPUOutOfMemoryError("failed to allocate");
      if (descriptor.size > plan.largestBuffer) {
        self.device.dispatchEvent(new GPUUncapturedErrorEvent("uncapturederror", { error }));
        // This spares a software adapter from compiling shaders that will never be trusted.
        self.device.destroy();
      }
      return createBuffer(descriptor);
    };
    return self.device;
  };
}

/** Returns a plan. Each worker follows it as it stands when that worker starts. */
export async function spyOnWorkers(page, plan = {}) {
  await page.route("**/assets/index-*.js", (route) => {
    const code = readFileSync(fileOf(route.request().url()), "utf8");
    return route.fulfill({ contentType: "text/javascript", body: `(${spy})(${JSON.stringify(plan)});${code}` });
  });
  await page.addInitScript(() => {
    window.Worker = class extends Worker {
      constructor(...words) {
        super(...words);
        this.addEventListener("message", ({ data }) => {
          window.keptTime = data.checkpoint?.time ?? window.keptTime;
        });
      }
    };
  });
  return plan;
}

/** As opposed to its helper threads, or the worker for analysis and the benchmark. */
export const isSolver = (worker) => worker.url().includes("/assets/index-");

export const inWorker = (page, work) => page.workers().findLast(isSolver).evaluate(work);

/** Moves the worker's clock on until a checkpoint is due, and waits for the page to have it. */
export async function keepNow(page) {
  await inWorker(page, () => {
    self.skipped += 1e6;
  });
  const { time } = await status(page);
  await expect.poll(() => page.evaluate(() => window.keptTime)).toBe(time);
}

/** An uncaught trap, as a Rust future raises. Returns once the page has let that worker go. */
export async function crash(page) {
  const worker = page.workers().findLast(isSolver);
  const closed = new Promise((resolve) => worker.once("close", resolve));
  await worker.evaluate(() => {
    setTimeout(() => {
      throw new WebAssembly.RuntimeError("memory access out of bounds");
    }, 20);
  });
  await closed;
}
