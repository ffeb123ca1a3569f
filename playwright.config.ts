import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/harness.mjs";

export default defineConfig({
  testDir: "tests/browser",
  timeout: 180_000,
  expect: { timeout: 30_000 },
  workers: 2,
  // Otherwise one worker is left alone with the slow file of GPU tests.
  fullyParallel: true,
  reporter: "list",
  forbidOnly: true,
  use: { viewport: { width: 1366, height: 768 }, serviceWorkers: "block", actionTimeout: 30_000 },
  projects: [
    { name: "without WebGPU", testIgnore: "gpu-*.spec.ts", use: { launchOptions: chromiumOptions(false) } },
    {
      name: "with WebGPU",
      testMatch: ["spine.spec.ts", "gpu-*.spec.ts"],
      // Composing the page on a software GPU would take longer than the physics. `browsers.spec.ts` does it.
      use: { launchOptions: chromiumOptions(true, ["--disable-gpu-compositing"]) },
    },
  ],
});
