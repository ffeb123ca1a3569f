/** A GPU that is lost or out of memory gives way to a new device, or else to the CPU engine. */

import { inWorker, keepNow, spyOnWorkers } from "./faults";
import { button, expect, pixels, runTo, status, test } from "./support";

const notice = (page) => page.locator(".notice", { hasText: "The GPU" });

test("a lost device is replaced, and with none to be had the CPU takes over", async ({ page, open }) => {
  const plan = await spyOnWorkers(page);
  await open("?problem=advection&n=12&engine=gpu&then=1:sigma:0.1&speed=0.1&paused=1");
  await runTo(page, 0.1);
  await keepNow(page);
  await inWorker(page, () => self.device.destroy());
  expect(await runTo(page, 0.2)).toMatchObject({ engine: "gpu", time: 0.2 });
  await expect(notice(page)).toContainText("The GPU device was lost. The run resumed from t = 0.1 on WebGPU");
  expect((await pixels(page)).glowing).toBeGreaterThan(0.02);

  await keepNow(page);
  plan.hasNoDevice = true;
  await button(page, "Play").click();
  await inWorker(page, () => self.device.destroy());
  await expect(notice(page)).toContainText(/The GPU device was lost. The run resumed from t = 0.2\d* on CPU/);
  await expect(page).toHaveURL(/engine=cpu.*then=1:sigma:0.1&/);
  await expect.poll(async () => (await status(page)).time).toBeGreaterThan(0.22);
  await expect(button(page, "Pause")).toBeVisible();
});

test("a case that the GPU has no memory for starts on the CPU", async ({ page, open }) => {
  await spyOnWorkers(page, { largestBuffer: 1000 });
  await open("?problem=advection&n=12&engine=gpu&paused=1");
  await expect(notice(page)).toHaveText(
    "The GPU ran out of memory. The run was started again on CPU, 32-bit, 1 thread.",
  );
  expect(await runTo(page, 0.1)).toMatchObject({ engine: "cpu", particles: 144 });
});
