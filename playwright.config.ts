import { defineConfig } from "@playwright/test";
import { shellOptions, UNCOMPOSED } from "./scripts/harness.mjs";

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
    { name: "without WebGPU", testIgnore: "gpu-*.spec.ts", use: { launchOptions: shellOptions(false) } },
    // Composing the page on a software GPU takes longer than the physics, so only the few tests below do it.
    {
      name: "with WebGPU",
      grep: /spine\.spec|dropped\.spec|on either engine/,
      use: { launchOptions: shellOptions(true, UNCOMPOSED) },
    },
    { name: "composed by the GPU", testMatch: "gpu-*.spec.ts", use: { launchOptions: shellOptions(true) } },
  ],
});
