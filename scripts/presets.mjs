/** How the page plays the gallery's presets. */

/** What a run takes at a speed of 1. */
const SECONDS_PER_RUN = 10;

/** The time that a link takes to play to its end, over the time that it is meant to take. */
export async function overrun(page, link) {
  await page.evaluate((link) => window.psiwave.load(link), link);
  const began = Date.now();
  await page.waitForFunction(() => document.querySelector('[aria-label="Play"]'), null, { polling: 50, timeout: 0 });
  const speed = Number(new URLSearchParams(link).get("speed") ?? 1);
  return Math.round(((Date.now() - began) / 10 / SECONDS_PER_RUN) * speed) / 100;
}

/** In milliseconds from a touch of the playing picture to the first picture drawn once the link records it. */
export async function slowestAnswer(page) {
  const box = await page.locator(".touch").boundingBox();
  const answers = [];
  for (let touch = 1; touch <= 5; touch++) {
    await page.waitForTimeout(700);
    await page.evaluate(() => {
      window.answered = new Promise((resolve) => {
        const [link, draw] = [location.href, CanvasRenderingContext2D.prototype.drawImage];
        let touchedAt;
        addEventListener("pointerdown", () => (touchedAt ??= performance.now()), { capture: true, once: true });
        CanvasRenderingContext2D.prototype.drawImage = function (...words) {
          draw.apply(this, words);
          if (location.href === link) return;
          CanvasRenderingContext2D.prototype.drawImage = draw;
          resolve(performance.now() - touchedAt);
        };
      });
    });
    await page.mouse.click(box.x + (touch / 6) * box.width, box.y + 0.3 * box.height);
    answers.push(await page.evaluate(() => window.answered));
  }
  return Math.max(...answers);
}
