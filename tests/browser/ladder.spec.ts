/** Whatever fails, the page steps down to something that plays, in a few tries, and says why. */

import { next, stepDown, UNBROKEN } from "../../www/state/mending";
import { crash, isSolver } from "./faults";
import { button, expect, psiwave, runTo, status, test, whyNotGpu } from "./support";

/** Runs in the worker. Only the threaded module is compiled from bytes. */
function crashing({ on, evenPlain }) {
  const { compile } = WebAssembly;
  let isDoomed = evenPlain;
  const trap = () => {
    if (isDoomed) throw new WebAssembly.RuntimeError("Out of bounds memory access");
  };
  WebAssembly.compile = (bytes) => {
    isDoomed = true;
    if (on === "start") setTimeout(trap);
    return compile(bytes);
  };
  if (on === "a timer") setTimeout(trap, 300);
  addEventListener("message", ({ data }) => data.path?.[0] === on && trap());
}

async function isolatedSite(serve, page, prelude) {
  const site = await serve({}, { isIsolated: true, prelude: () => prelude });
  const solvers = [];
  page.on("worker", (worker) => isSolver(worker) && solvers.push(worker));
  return { url: site.url, solvers };
}

test("every way down ends, on one thread of the CPU", () => {
  for (const cause of ["gpu loss", "gpu fault", "gpu memory", "memory", "crash", "hang"]) {
    const rungs = [{ isOnCpu: false, isPlain: false, isFrugal: false }];
    while (rungs.at(-1) && rungs.length < 9)
      rungs.push(stepDown(rungs.at(-1), { cause }, { gpu: true, threads: true }));
    expect(rungs.slice(3)).toEqual([{ isOnCpu: true, isPlain: true, isFrugal: true }, null]);
    expect(rungs[1].isOnCpu).toBe(cause.startsWith("gpu"));
  }
});

test("whatever happens, mending ends in a few tries, and leaves the state that it was given as it was", () => {
  const frozen = (value) => {
    if (value instanceof Object) Object.values(value).forEach(frozen);
    return Object.freeze(value);
  };
  for (const cause of ["gpu loss", "memory", "crash", "hang"]) {
    for (const failure of [
      { is: "broken again", breakdown: { cause, detail: "" } },
      { is: "refused", message: "no" },
    ]) {
      let [state] = next(UNBROKEN, { is: "bulletin", bulletin: { threads: "running", usesGpu: true } });
      let [event, orders] = [{ is: "breakdown", breakdown: { cause, detail: "" }, now: 0 }, []];
      while (orders.at(-1)?.to !== "give up" && orders.length < 20) {
        const [after, more] = next(frozen(state), event);
        [state, orders] = [after, [...orders, ...more]];
        event = more.at(-1).to === "hold" ? { is: "held", from: null, hasWorker: false, now: 0 } : failure;
      }
      expect(orders.filter(({ to }) => to === "resume").length).toBeLessThanOrEqual(4);
      expect(state.defeat.message).toContain("trying again did not help");
      expect(next(state, { is: "request" })[0]).toMatchObject({
        defeat: null,
        restraint: { isOnCpu: false, isPlain: true },
      });
    }
  }
});

for (const on of ["start", "load", "play"]) {
  test(`threads that always crash on ${on} give way to the plain module`, async ({ page, open, serve }) => {
    const { url, solvers } = await isolatedSite(serve, page, `(${crashing})({ on: "${on}" });`);
    await open(`${url}?n=16&then=1:sigma:0.1`);
    await expect(page.locator(".notice")).toContainText(/crashed \(Out of bounds memory access\).*1 thread/);
    await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(2);
    const { link, fingerprint } = await runTo(page, 0.3);
    expect(fingerprint).toBe(psiwave(link, "t_end=0.3").fingerprint);
    await page.evaluate(() => window.psiwave.load("n=12"));
    await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(2);
    expect(solvers).toHaveLength(3);
  });
}

test("a solver that never lasts is not started without end", async ({ page, open, serve }) => {
  const { url, solvers } = await isolatedSite(serve, page, `(${crashing})({ on: "a timer", evenPlain: true });`);
  await open(`${url}?n=16`);
  await expect(button(page, "Reload")).toBeVisible();
  await expect(page.getByRole("alert")).toContainText("Out of bounds memory access");
  await expect(status(page)).rejects.toThrow("trying again did not help");
  await page.waitForTimeout(1000);
  expect(page.workers().filter(isSolver)).toHaveLength(0);
  expect(solvers.length).toBeLessThanOrEqual(9);
});

test("threads that never answer are done without", async ({ page, open, serve }) => {
  const { url } = await isolatedSite(serve, page, "");
  await page.route("**/assets/helper-*.js", (route) =>
    route.fetch().then((response) => route.fulfill({ response, body: "" })),
  );
  await page.clock.install();
  const opening = open(`${url}?n=16`);
  await expect.poll(() => page.workers().length).toBeGreaterThan(1);
  await expect(async () => {
    await page.clock.fastForward(10_000);
    await expect(page.locator(".notice")).toContainText(/threads did not start.*1 thread/, { timeout: 1000 });
  }).toPass();
  await opening;
  expect((await runTo(page, 0.1)).time).toBe(0.1);
});

test("a worker starts no worker of its own, and a solver's helpers end with it", async ({ page, open, serve }) => {
  const { url } = await isolatedSite(serve, page, "delete self.Worker;");
  await open(`${url}?n=16&paused=1`);
  await expect(page.locator(".engine")).toContainText(/\d threads/);
  const first = page.workers();
  await crash(page);
  await expect(page.locator(".notice")).toContainText(/crashed.*\d threads/);
  await expect.poll(() => page.workers().filter((worker) => first.includes(worker))).toEqual([]);
});

test("an adapter that never comes is not waited for", async ({ page, open, serve }) => {
  const hurried = "const later = setTimeout; self.setTimeout = (work, ms) => later(work, ms / 100);";
  const { url } = await isolatedSite(
    serve,
    page,
    `${hurried} GPU.prototype.requestAdapter = () => new Promise(() => {});`,
  );
  await open(`${url}?n=16`);
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(2);
  expect(await whyNotGpu(page)).toContain("No adapter came within 10 s");
});

test("the page, and an embed, say why the GPU is not in use", async ({ page, open }) => {
  for (const [settings, reason] of [
    ["embed=1", "offers no WebGPU adapter"],
    ["precision=64", "no double precision"],
    ["engine=cpu", "asks for engine=cpu"],
    ["engine=gpu", "offers no WebGPU adapter"],
  ]) {
    await open(`?n=8&paused=1&${settings}`);
    expect(await whyNotGpu(page)).toContain(reason);
    expect(await status(page)).toMatchObject({ engine: "cpu", steps: 0 });
  }
  await expect(page.evaluate(() => window.psiwave.load("engine=gpu"))).rejects.toThrow("no GPU engine");
});
