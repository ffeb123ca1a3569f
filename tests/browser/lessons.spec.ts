/** Opens every step of every lesson, and checks each number that it quotes against its run. */

import { readdirSync, readFileSync } from "node:fs";
import { parseStory, QUOTED_NUMBER } from "../../www/lessons/parse";
import { button, columnsOf, downloaded, expect, runTo, status, test } from "./support";

const stories = readdirSync("www/lessons")
  .filter((file) => file.endsWith(".md"))
  .map((file) => parseStory(file, readFileSync(`www/lessons/${file}`, "utf8")));

/** Evaluates `last(column@panel)/first(column)`, or `error(@panel)` against the reference. */
async function evaluate(page, expression, history) {
  const values = [];
  for (const [, what, column, panel = "1"] of expression.matchAll(/(first|last|error)\((\w*)(?:@(\d))?\)/g)) {
    if (what === "error")
      values.push(
        Number.parseFloat(
          (
            await page
              .locator(".reference-error")
              .nth(panel - 1)
              .textContent()
          ).slice(6),
        ),
      );
    else
      values.push(
        history[column].filter((_, row) => (history.panel?.[row] ?? 1) === Number(panel)).at(what === "first" ? 0 : -1),
      );
  }
  expect(values).toHaveLength(2);
  return values[0] / values[1];
}

/** A quoted number must be the measured one, rounded to the digits that it shows. */
function roundedLike(quoted, value) {
  return Number(
    value.toPrecision(
      quoted
        .replace(/^0\.0*/, "")
        .replace(/^(\d+?)0+$/, "$1")
        .replace(".", "").length,
    ),
  );
}

test("there are seven lessons, and they quote no number that goes unchecked", () => {
  expect(stories.length).toBeGreaterThanOrEqual(7);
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

      await runTo(page, Number(await page.getByLabel("End time").inputValue()));
      await button(page, "Files").click();
      const history = columnsOf((await downloaded(page, () => button(page, "Plot data (.csv)").click())).bytes);
      for (const [, quoted, expression] of `${step.before}${step.after}`.matchAll(QUOTED_NUMBER)) {
        const value = await evaluate(page, expression, history);
        expect.soft(roundedLike(quoted, value), `${step.title}: ${expression} is ${value}`).toBe(Number(quoted));
      }
      if (index + 1 < story.steps.length) await button(page, "Next").click();
    }
  });
}

test("a link that names only a lesson opens its run", async ({ page, open }) => {
  await open("?lesson=conjugate:2");
  await expect(page).toHaveURL(/problem=density-jump.*lesson=conjugate:2/);
  await expect(page.locator(".katex").first()).toBeVisible();
});
