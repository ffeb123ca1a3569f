/** Measures how evenly a small vortex plays on a software GPU, and how soon Pause answers. */

import { BROWSERS } from "./browsers.mjs";

const SECONDS = 5;
const PAUSES = 5;

/** Runs in the page. A frame is a picture that reaches the stage. */
async function watch(seconds, pauses) {
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const { psiwave } = window;
  await psiwave.ready;
  const [shown, answers, { drawImage }] = [[], [], CanvasRenderingContext2D.prototype];
  CanvasRenderingContext2D.prototype.drawImage = function (...words) {
    if (words[0] instanceof ImageBitmap) shown.push(performance.now());
    return drawImage.apply(this, words);
  };
  await sleep(2000);
  const [first] = [shown.length, await sleep(1000 * seconds)];
  const gaps = shown.slice(first + 1).map((time, index) => time - shown[first + index]);
  for (let count = 0; count < pauses; count++) {
    const began = performance.now();
    await psiwave.pause();
    answers.push(performance.now() - began);
    await psiwave.status();
    await psiwave.play();
    await sleep(700 + 13 * count);
  }
  return { gaps, answers, status: await psiwave.status() };
}

export async function pacing(name, url, n = 32) {
  const browser = await BROWSERS[name]();
  try {
    await browser.goto(`${url}?problem=orszag-tang&n=${n}&engine=gpu&t_end=3`);
    const { gaps, answers, status } = await browser.evaluate(watch, SECONDS, PAUSES);
    gaps.sort((a, b) => a - b);
    const [median, slow] = [0.5, 0.95].map((share) => gaps[Math.floor(share * gaps.length)]);
    return { median, unevenness: slow / median, pause: Math.max(...answers) / median, steps: status.steps };
  } finally {
    await browser.close();
  }
}
