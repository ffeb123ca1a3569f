/** What a first visit fetches before its poster and before its run, and how soon the picture moves. */

import { readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { serve } from "./harness.mjs";
import { problems } from "./problems.mjs";

const SOLVER = /assets.(index-.*\.js|helper-.*\.js|psiwave.*)$/;

const kilobytesOf = (files) =>
  [...new Set(files)].reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0) / 1000;

async function visit(browser, options, work) {
  const [site, page] = [await serve({}, options), await browser.newPage({ serviceWorkers: "block" })];
  try {
    return await work(page, site);
  } finally {
    await page.close();
    site.close();
  }
}

/** That of the problem whose picture is the largest. The solver never comes. */
export function posterSize(browser) {
  const bytesOf = ({ name }) => statSync(`dist/thumbnails/${name}.webp`).size;
  const [{ name, summary }] = problems().sort((a, b) => bytesOf(b) - bytesOf(a));
  return visit(browser, {}, async (page, site) => {
    await page.route(SOLVER, () => undefined);
    await page.goto(`${site.url}?problem=${name}`);
    await page.getByText(summary).waitFor();
    await page.locator(".poster").evaluate((image) => image.decode());
    return kilobytesOf(site.sent);
  });
}

/** Its module and its workers' scripts. An isolated page gets the one with threads. */
export function solverSize(browser, isIsolated) {
  return visit(browser, { isIsolated }, async (page, site) => {
    await page.goto(`${site.url}?paused=1`);
    await page.evaluate(() => window.psiwave.status());
    return kilobytesOf(site.sent.filter((file) => SOLVER.test(file)));
  });
}

/** In milliseconds from asking for the front page to its second picture. */
export function timeToMotion(browser, bitsPerSecond) {
  return visit(browser, { bitsPerSecond }, async (page, site) => {
    await page.addInitScript(() => {
      const [shown, { drawImage }] = [new Set(), CanvasRenderingContext2D.prototype];
      window.moved = new Promise((resolve) => {
        CanvasRenderingContext2D.prototype.drawImage = function (picture, ...words) {
          drawImage.call(this, picture, ...words);
          if (picture instanceof ImageBitmap && shown.add(picture).size === 2) resolve(performance.now());
        };
      });
    });
    await page.goto(site.url);
    return page.evaluate(() => window.moved);
  });
}
