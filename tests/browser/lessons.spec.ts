/** Opens every step of every lesson. `src/tests/lessons.rs` checks the numbers that they quote. */

import { readdirSync, readFileSync } from "node:fs";
import { parseStory, QUOTED_NUMBER } from "../../www/lessons/parse";
import { button, expect, status, test } from "./support";

const stories = readdirSync("www/lessons")
  .filter((file) => file.endsWith(".md"))
  .map((file) => parseStory(file, readFileSync(`www/lessons/${file}`, "utf8")));

test("there are eleven lessons, and they quote no number that goes unchecked", () => {
  expect(stories.length).toBeGreaterThanOrEqual(11);
  for (const { before, after, answers } of stories.flatMap(({ steps }) => steps)) {
    expect(`${before}${after}`.replace(QUOTED_NUMBER, "").replace(/(\$\$?).+?\1|`.+?`/gs, "")).not.toMatch(/\d/);
    expect(answers.filter(({ isRight }) => isRight)).toHaveLength(1);
  }
});

test("lessons read alike with Windows's line ends", () => {
  const text = readFileSync("www/lessons/2-waves.md", "utf8").replaceAll("\r", "");
  expect(parseStory("2-waves.md", text.replaceAll("\n", "\r\n"))).toEqual(parseStory("2-waves.md", text));
});

for (const story of stories) {
  test(story.title, async ({ page, open }) => {
    await open("?n=8&paused=1");
    await button(page, "Lessons").click();
    await page.getByRole("button", { name: story.title }).click();
    for (const [index, step] of story.steps.entries()) {
      await expect(page.locator(".lesson h2")).toHaveText(step.title);
      await expect(page).toHaveURL(new RegExp(`lesson=${story.name}:${index + 1}`));
      await expect(page.locator(".reveal")).toBeEmpty();
      expect((await status(page)).time).toBe(0);
      await page.locator(".predict button").first().click();
      await expect(page.locator(".reveal")).not.toBeEmpty();
      await expect(page.locator(".lesson")).not.toContainText(/\{\{|\$|⟦/);
      await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
      if (index + 1 < story.steps.length) await button(page, "Next").click();
    }
  });
}

test("a link that names only a lesson opens its run", async ({ page, open }) => {
  await open("?lesson=conjugate:2");
  await expect(page).toHaveURL(/problem=density-jump.*lesson=conjugate:2/);
  await expect(page.locator(".katex").first()).toBeVisible();
});

/** Once a question is on show, the solver hears nothing until `window.release` is called. */
async function holdTheSolver(page) {
  await page.addInitScript(() => {
    const [{ postMessage }, held] = [Worker.prototype, []];
    Worker.prototype.postMessage = function (...words) {
      if (document.querySelector(".predict")) held.push(() => postMessage.apply(this, words));
      else postMessage.apply(this, words);
    };
    window.release = () => {
      Worker.prototype.postMessage = postMessage;
      for (const send of held) send();
    };
  });
}

test("an answer given before the step's run has loaded still plays it", async ({ page, site }) => {
  await holdTheSolver(page);
  await page.goto(`${site.url}?lesson=shocks:1`);
  await page.locator(".predict button").first().click();
  await expect(page).not.toHaveURL(/problem=(?!advection)/);
  await page.evaluate(() => window.release());
  await expect(page).toHaveURL(/problem=(?!advection)/);
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
});

test("Next goes on, though the step's run has not loaded", async ({ page, site }) => {
  await holdTheSolver(page);
  await page.goto(`${site.url}?lesson=shocks:1`);
  await button(page, "Next").click();
  await page.evaluate(() => window.release());
  await expect(page).toHaveURL(/lesson=shocks:2/);
});
