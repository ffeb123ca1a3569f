/** Draws the gallery's thumbnails and the README's screenshot with the page itself. */

import { readdirSync, writeFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { chromiumOptions, serve } from "./harness.mjs";

/** The time and the settings that show a problem best. Any other is shown half-way through. */
const POSES = {
  advection: [0.2, "sigma=0.05"],
  "advection-3d": [0.12, "sigma=0.1&r0=0.3&turn=30&tilt=60&range=-0.1:0.1"],
  "density-jump": [0.3, ""],
  "free-boundary": [0.55, ""],
  "orszag-tang": [0.5, "scheme=sharp"],
  "orszag-tang-3d": [0.3, "scheme=sharp&view=column&turn=25&tilt=50&zoom=1.1"],
  blast: [0.03, "scheme=sharp"],
  rotor: [0.15, "lines=1"],
  "field-loop": [0.05, "lines=1"],
  gresho: [0.1, "arrows=1"],
  "kelvin-helmholtz-smooth": [2.3, ""],
  "water-drop": [0.007, "n=30&zoom=1.2"],
  "kelvin-helmholtz": [2, "scheme=sharp&kernel=cubic&n=56&curls=2"],
  "shock-2a": [0.2, "n=60"],
  "shock-5a": [0.1, "n=100"],
  "shock-1b": [0.03, "n=100"],
  "shock-tube": [0.08, "n=100"],
  sod: [0.2, ""],
  "colliding-streams": [0.04, "n=50"],
  turbulence: [0.07, "scheme=sharp&n=28&timesteps=individual&range=0.3:3.5"],
  mri: [16, "scheme=sharp&kernel=cubic&n=40&b0=0.1&lines=1"],
  "mri-mode": [9.7, "n=20&lines=1"],
  sedov: [0.05, "n=32"],
  "cold-sphere": [0.7, "n=20"],
  evrard: [0.9, "n=18&timesteps=individual"],
  collapse: [10.3, "scheme=sharp&t_end=10.84&follow=0&zoom=3.3&range=0.06:10"],
  "rayleigh-taylor": [9, ""],
  reconnection: [3, "lines=1&center=0.25:0"],
  roberts: [25, "n=16"],
  disc: [9, "zoom=1.3"],
};
const SIZE = 320;

const site = await serve();
const browser = await chromium.launch(chromiumOptions(false));
const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, colorScheme: "dark" });
const pose = async (link, time) => {
  await page.goto(`${site.url}?${link}&paused=1`);
  await page.evaluate((time) => window.psiwave.runTo(time), time);
  await page.waitForTimeout(400);
};

await pose("problem=advection&sigma=0.05", 0.27);
await page.screenshot({ path: "docs/screenshot.png" });

await page.setViewportSize({ width: 420, height: 440 });
const wanted = process.argv.slice(2);
for (const name of wanted.length ? wanted : readdirSync("problems").map((file) => file.replace(".toml", ""))) {
  const [time, settings] = POSES[name] ?? [0.5, ""];
  await pose(`problem=${name}&${settings}&embed=1`, time);
  const thumbnail = await page.evaluate((size) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: size, height: size });
    const context = Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" });
    for (const layer of document.querySelectorAll(".panel canvas")) context.drawImage(layer, 0, 0, size, size);
    return canvas.toDataURL("image/webp", 0.85).split(",")[1];
  }, SIZE);
  writeFileSync(`www/public/thumbnails/${name}.webp`, Buffer.from(thumbnail, "base64"));
}
await browser.close();
site.close();
