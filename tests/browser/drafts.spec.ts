/** No tab, button or restart loses what has been written. */

import { readFileSync } from "node:fs";
import { button, expect, test } from "./support";

const problem = (title) => `extends = "rotor"\ntitle = "${title}"\ndefaults.n = 8`;
const lesson = (steps) =>
  `# Mine${steps.map((title) => `\n## ${title}\n\`\`\`run\nproblem=rotor&n=8\n\`\`\``).join("")}`;
const click = async (page, ...names) => {
  for (const name of names) await button(page, name).click();
};
const listed = async (page) => {
  await page.keyboard.press("Escape");
  await click(page, "Files", "Your drafts");
  return page.locator(".drafts li strong");
};

test("a lesson that is played and edited again is there whole after a restart", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await click(page, "Lessons", "Write a lesson");
  await page.getByLabel("Lesson text").fill(lesson(["One"]));
  await click(page, "Play it", "Edit this lesson");
  await page.getByLabel("Lesson text").fill(lesson(["One", "Two"]));
  await open("?n=8&paused=1");
  await click(page, "Lessons", "Write a lesson");
  await expect(page.getByLabel("Lesson text")).toContainText("## Two");
  await expect(page.locator(".verdict")).toContainText("This is your draft from");
  await click(page, "New lesson");
  await expect(page.getByLabel("Lesson text")).toContainText("# My lesson");
  await expect(await listed(page)).toHaveText(["Mine"]);
});

test("editing a run shows that run's problem, and a new problem is new", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await click(page, "Gallery", "New problem");
  const [editor, addresses] = [page.getByLabel("Problem file"), []];
  for (const title of ["First", "Second", "Third"]) {
    await editor.fill(problem(title));
    await click(page, "Run it");
    await expect(page.locator(".intro h2")).toHaveText(title);
    addresses.push(page.url());
    await click(page, "Edit this problem");
  }
  await open(addresses[0]);
  await click(page, "Edit this problem");
  await expect(editor).toContainText("First");
  await page.keyboard.press("Escape");
  await click(page, "Gallery", "New problem");
  await expect(editor).toContainText("My problem");
  await expect(await listed(page)).toHaveText(["Third"]);
});

test("two tabs keep both their texts, and going back to the original or deleting loses nothing unasked", async ({
  page,
  open,
  context,
  site,
}) => {
  await open("?problem=rotor&n=8&paused=1");
  await click(page, "Edit this problem");
  await page.getByLabel("Problem file").fill(problem("Shared"));
  const other = await context.newPage();
  await other.goto(`${site.url}?problem=rotor&n=8&paused=1`);
  await click(other, "Edit this problem");
  await expect(other.getByLabel("Problem file")).toContainText("Shared");
  await other.getByLabel("Problem file").fill(problem("Theirs"));
  await page.waitForFunction(() => JSON.stringify(localStorage).includes("Theirs"));
  await page.getByLabel("Problem file").fill(problem("Ours"));
  await expect(page.locator(".verdict")).toContainText("Another tab");
  await click(page, "Back to the original");
  await expect(page.getByLabel("Problem file")).toContainText("Magnetic rotor");
  await expect(await listed(page)).toHaveText(["Ours", "Theirs"]);
  for (const row of [0, 0]) await button(page, "Delete").nth(row).click();
  await button(page, "Bring back").last().click();
  await page.reload();
  await (await listed(page)).click();
  await expect(page.getByLabel("Problem file")).toContainText("Theirs");
});

for (const [file, names] of [
  ["storage-v1.json", ["A draft"]],
  ["storage-v1-lessons.json", ["Later steps", "First step", "Edited twice", "Untitled problem"]],
  ["storage-v2.json", ["A lesson", "A draft"]],
]) {
  test(`every draft of ${file} is in the list, and opens`, async ({ page, open }) => {
    await open("?problem=sod&n=40&paused=1");
    await page.evaluate(
      (entries) => Object.assign(localStorage, entries),
      JSON.parse(readFileSync(`tests/fixtures/${file}`, "utf8")),
    );
    await page.reload();
    await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
    for (const [place, name] of names.entries()) {
      const list = await listed(page);
      await expect(list).toHaveText(names);
      await list.nth(place).click();
      await expect(page.getByLabel(/step|lesson/.test(name) ? "Lesson text" : "Problem file")).toContainText(
        name.replace("Untitled problem", "half"),
      );
    }
  });
}
