/** Draws the gallery's thumbnails and the README's moving picture with the page itself, from the gallery's presets. */

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { chromiumOptions, serve } from "./harness.mjs";
import { problems } from "./problems.mjs";

/** The share of its run at which a problem is shown, unless that is its end. */
const SHOWN_AT = {
  advection: 0.2,
  "advection-3d": 0.55,
  "density-jump": 0.3,
  "free-boundary": 0.55,
  "orszag-tang": 0.72,
  "orszag-tang-3d": 0.7,
  "field-loop": 0.5,
  "kelvin-helmholtz-smooth": 0.92,
  "water-drop": 0.14,
  mri: 0.8,
  "mri-mode": 0.97,
  "cold-sphere": 0.7,
  evrard: 0.45,
  disc: 0.7,
};
const SIZE = 384;
/** Each scene of the README's picture: a problem, and the shares of its run at which the scene starts and ends. */
const SCENES = [
  ["advection", 0, 0.45],
  ["kelvin-helmholtz-smooth", 0.4, 0.95],
  ["orszag-tang", 0.2, 0.72],
];
const FRAMES_PER_SCENE = 30;
const FRAME_MS = 100;

const site = await serve();
const browser = await chromium.launch(chromiumOptions(false));

/** Returns a function that takes the run to a share of its length. */
async function open(page, name, asks) {
  await page.goto(`${site.url}?${problems().find((own) => own.name === name).preset}&${asks}`);
  await page.evaluate(() => window.psiwave.ready);
  const timeline = page.getByRole("slider", { name: "Time" });
  return async (share) => {
    await timeline.fill(String(Math.round(share * Number(await timeline.getAttribute("max")))));
    await page.waitForFunction(() => !document.querySelector(".timeline[aria-busy=true]"), null, { timeout: 0 });
    await page.waitForTimeout(100);
  };
}

function thumbnailOf(size) {
  const canvas = Object.assign(document.createElement("canvas"), { width: size, height: size });
  const context = Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" });
  for (const layer of document.querySelectorAll(".panel canvas")) context.drawImage(layer, 0, 0, size, size);
  return canvas.toDataURL("image/webp", 0.8).split(",")[1];
}

async function drawThumbnails(names) {
  const page = await browser.newPage({ viewport: { width: 520, height: 600 }, colorScheme: "dark" });
  for (const name of names) {
    await (await open(page, name, "paused=1&embed=1"))(SHOWN_AT[name] ?? 1);
    writeFileSync(`www/public/thumbnails/${name}.webp`, Buffer.from(await page.evaluate(thumbnailOf, SIZE), "base64"));
  }
}

async function drawFilm() {
  const options = { viewport: { width: 1366, height: 768 }, deviceScaleFactor: 0.7, colorScheme: "dark" };
  const [page, folder, frames] = [await browser.newPage(options), mkdtempSync(join(tmpdir(), "psiwave-")), []];
  for (const [name, from, to] of SCENES) {
    const goTo = await open(page, name, "paused=1");
    for (let frame = 0; frame < FRAMES_PER_SCENE; frame++) {
      await goTo(from + ((to - from) * frame) / (FRAMES_PER_SCENE - 1));
      frames.push(join(folder, `${frames.length}.png`));
      await page.evaluate(() => document.activeElement.blur());
      await page.screenshot({ path: frames.at(-1) });
    }
  }
  execFileSync("img2webp", ["-lossy", "-q", "55", "-d", String(FRAME_MS), ...frames, "-o", "docs/tour.webp"]);
  rmSync(folder, { recursive: true });
}

const wanted = process.argv.slice(2);
await drawThumbnails(wanted.length ? wanted : problems().map(({ name }) => name));
if (wanted.length === 0) await drawFilm();
await browser.close();
site.close();
