/** Opens every step of every lesson. `src/tests/lessons.rs` checks the numbers that they quote. */

import { readdirSync, readFileSync } from "node:fs";
import { parseStory, QUOTED_NUMBER } from "../../www/lessons/parse";
import { button, expect, status, test } from "./support";

const files = readdirSync("www/lessons")
  .filter((file) => file.endsWith(".md"))
  .map((file) => [file, readFileSync(`www/lessons/${file}`, "utf8")]);
const stories = files.map(([file, text]) => parseStory(file, text));

test("there are eleven lessons, and they quote no number that goes unchecked", () => {
  expect(stories.length).toBeGreaterThanOrEqual(11);
  const unquoted = files.map(([file, text]) => parseStory(file, text.replace(QUOTED_NUMBER, "")));
  for (const { before, after, answers } of unquoted.flatMap(({ steps }) => steps)) {
    const unchecked = [...before, ...after].map(({ raw }) => raw).join("");
    expect(unchecked.replace(/(\$\$?).+?\1|`.+?`/gs, "")).not.toMatch(/\d/);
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

test("a link that names only a step opens its run, with whatever else it asks", async ({ page, open }) => {
  for (const more of ["", "&engine=cpu", "&embed=1", "&engine=gpu", "&utm_source=x"]) {
    await open(`?lesson=conjugate:2${more}`);
    await expect(page).toHaveURL(/problem=density-jump.*lesson=conjugate:2&paused=1/);
    await expect(page.locator(".katex").first()).toBeVisible();
    await expect(page.locator(".panel")).toHaveCount(2);
  }
});

test("a guess is answered, and is about the step's own run whatever was changed", async ({ page, open }) => {
  await open("?lesson=grid:3");
  const own = (await status(page)).link;
  await page.getByLabel("Scheme", { exact: true }).first().selectOption("thesis");
  await expect(page).toHaveURL(/scheme=thesis/);
  await button(page, "The grid").click();
  await expect(page.locator(".mark")).toHaveText("Not quite. The answer is: The particles");
  await expect.poll(async () => (await status(page)).link).toBe(own);
  await expect(page.locator(".changed")).toHaveCount(0);
  await expect(page.getByRole("region", { name: "History" })).toBeInViewport({ ratio: 1 });
  await page.getByLabel("Scheme", { exact: true }).first().selectOption("thesis");
  await button(page, "Play the step's run").click();
  await expect.poll(async () => (await status(page)).link).toBe(own);

  await open("?lesson=zero:3");
  await expect(button(page, "Clean now")).toBeVisible();
  await expect(button(page, "Undo my changes")).toHaveCount(0);
});

test("a shared step waits for its guess, in an embed too", async ({ page, open }) => {
  await open("?lesson=waves:1");
  await page.locator(".predict button").first().click();
  await button(page, "Share").click();
  await button(page, "Copy link").click();
  await open(`${await page.getByLabel("Copy link: text").inputValue()}&embed=1`);
  await expect(page.locator(".lesson h2")).toHaveText("Give the error somewhere to go");
  await expect(button(page, "Play")).toBeVisible();
  expect((await status(page)).steps).toBe(0);
});

test("a double click goes one step, Space then plays, and a clicker reveals and goes on", async ({ page, open }) => {
  await open("?lesson=waves:1");
  await button(page, "Next").dblclick({ delay: 150 });
  await expect(page.locator(".lesson h2")).toHaveText("Now add friction");
  await page.keyboard.press("Space");
  await expect.poll(async () => (await status(page)).steps).toBeGreaterThan(0);
  await expect(page).toHaveURL(/lesson=waves:2/);

  await open("?lesson=waves:1&present=1");
  await expect(button(page, "Next")).toBeInViewport({ ratio: 1 });
  await page.keyboard.press("PageDown");
  await expect(page.locator(".reveal")).toBeInViewport({ ratio: 0.9 });
  await page.keyboard.press("PageDown");
  await expect(page.locator(".lesson h2")).toHaveText("Now add friction");
  await page.keyboard.press("3");
  await expect(page.locator(".mark")).toHaveText("Right.");
  await page.keyboard.press("PageUp");
  await expect(page).toHaveURL(/lesson=waves:1/);
});
