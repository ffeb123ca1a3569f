/** A teacher's own lesson: written, opened from a file, shared and embedded. Its text is a stranger's. */

import { readFileSync } from "node:fs";
import { formulasIn } from "../../www/lessons/markdown";
import { parseStory } from "../../www/lessons/parse";
import { button, expect, openFile, status, test } from "./support";

const fenced = (kind, text) => `\`\`\`${kind}\n${text}\n\`\`\``;
const RUN = fenced("run", "problem=rotor&n=12");
const LESSON = `# Spin & Field

## First Step
${RUN}
It has **weight**, and $B^2/2$.
${fenced("predict", "Which Way?\n- Up\n* Down")}
Hidden until Then.

## Second Step
${fenced("run", "https://example.org/psiwave/?v=1&problem=sod&n=40&embed=1&kiosk=1\nplot=kinetic")}
The End.`;

test("a mistake in a lesson is named at its line", () => {
  const faultOf = (text) => {
    try {
      return parseStory("own", text);
    } catch ({ message }) {
      return message;
    }
  };
  for (const [text, message] of [
    ["", "line 1: a lesson starts with its title"],
    ["# A\nwords", "line 1: start each step with a heading"],
    [`# A\n${RUN}\n## B`, "line 2: start each step with a heading"],
    ["# A\n## B\nwords", "line 2: the first step needs a run block"],
    ["# A\n## B\n```run\nn=8", "line 3: this block has no ``` to end it"],
    [`# A\n## B\n${RUN}\n${RUN}`, "line 6: a step may have one run block"],
    [`# A\n## B\n${RUN}\n${fenced("predict", "Q?\n- a\n- b")}`, "line 6: start the one right answer with *"],
    [`# A\n## B\n${RUN}\n${fenced("predict", "Q?\n* a")}`, "line 6: a predict block needs a question"],
    [`# A\n## B\n${RUN}\n${"x".repeat(5001)}`, "line 2: a step may have 5000 characters"],
    [`# A\n## B\n${RUN}${"\n## C".repeat(50)}`, "a lesson may have 50 steps"],
    ["é".repeat(25_001), "a lesson may have 50000 bytes"],
  ])
    expect(faultOf(text)).toContain(message);
  const { steps } = parseStory("own", `\uFEFF# A\r## B\r${RUN}\r${fenced("", "## code")}\r## C`);
  expect(steps.map(({ title, link }) => [title, link])).toEqual(["B", "C"].map((one) => [one, "?problem=rotor&n=12"]));
});

const stepOf = (text) => parseStory("own", `# A\n## B\n${RUN}\n${text}\n## C`).steps[0];

test("formulas are found wherever they stand, and money is none", () => {
  for (const [text, formulas, blocks] of [
    ["$$\na\n+ b\n- c\n=\nd\n$$", ["a + b - c = d"], "formula"],
    ["So that\n$$a\n+ b$$ holds.", ["a + b"], "paragraph formula paragraph"],
    ["So $$\na\n\n* b\n$$", ["a * b"], "paragraph formula"],
    ["$$x$$\nand\n\n$$y$$", ["x", "y"], "paragraph paragraph"],
    ["| a | b |\n|---|---|\n| $|B|$ | $5 |\n| \\(|v|\\) | $6 |", ["|B|", "|v|"], "table"],
    ["From $5 and $10.\n\nOr 5$ and 10$.\n\nOr \\$x\\$, `$y$` and \\[1\\].", [], "paragraph paragraph paragraph"],
    ["It costs $5, and $x$ or $ y $ or $2z$.", ["x", "y", "2z"], "paragraph"],
    ["\\(\\nabla_a b\\) and \\[ c^2 \\]", ["\\nabla_a b", "c^2"], "paragraph"],
    ["### The $\\psi$\n- $a_1 * b_1$\n- $ {{c = d}}$", ["\\psi", "a_1 * b_1", "{{c = d}}"], "heading list"],
    ["$$ never closed", [], "paragraph"],
    ["<div>\nwords", [], "html"],
  ]) {
    const { before } = stepOf(text);
    expect(
      formulasIn(before).map(({ tex }) => tex.trim().replace(/\s+/g, " ")),
      text,
    ).toEqual(formulas);
    expect(before.flatMap(({ type }) => (type === "space" ? [] : type)).join(" "), text).toBe(blocks);
  }
});

test("answers may be wrapped, spaced or indented, and a question may have a list", () => {
  for (const [text, question, answers] of [
    ["Q?\n- one that\n  goes on\n* two that\ngoes on", "paragraph", ["one that goes on", "*two that goes on"]],
    ["Q?\n\n- a\n\n* b\n\n- c", "paragraph", ["a", "*b", "c"]],
    ["Q?\n    - a\n      * b", "paragraph", ["a", "*b"]],
    ["Given\n- x\n- y\n\nwhich?\n- a\n* b", "paragraph list paragraph", ["a", "*b"]],
    ["Given\n* x\n* y\n\n* a\n- b", "paragraph list", ["*a", "b"]],
    ["Given\n1. x\n2. y\n- -1\n* $-2$", "paragraph list", ["-1", "*$-2$"]],
    ["Is\n$$\na\n- b\n$$\nzero?\n- a\n* a", "paragraph formula paragraph", ["a", "*a"]],
  ]) {
    const step = stepOf(`  ${fenced("predict", text)}`);
    const said = ({ words, isRight }) =>
      (isRight ? "*" : "") +
      words
        .map(({ raw }) => raw)
        .join("")
        .replace(/\s+/g, " ");
    expect([step.question.map(({ type }) => type).join(" "), step.answers.map(said)], text).toEqual([
      question,
      answers,
    ]);
  }
});

test("the preview is what the student sees, and broken TeX is named at its line", async ({ page, open }) => {
  const wide = Array.from({ length: 14 }, (_, index) => `a_{${index}}`).join("");
  const text = `# The $\\psi$ field\n\nYou need:\n- this\n- that\n\n## On $B$\n${RUN}\n$$\\frac{${wide}${wide}}{2}$$\n\nAnd $\\frac{1$.`;
  await open("?n=8&paused=1");
  await button(page, "Lessons").click();
  await expect(page.locator(".lesson-list em")).toHaveText(["dynamo", "cells"]);
  await button(page, "Write a lesson").click();
  await page.getByLabel("Lesson text").fill(text);
  await expect(page.locator(".verdict")).toContainText("line 13: this formula cannot be typeset");
  const partsOf = (lesson) => lesson.locator(".eyebrow, h2, .prose").allTextContents();
  const previewed = await partsOf(page.locator(".lesson-preview"));
  await button(page, "Play it").click();
  const lesson = page.getByRole("region", { name: "Lesson" });
  await expect(lesson.locator(":is(.eyebrow, h2) .katex, li")).toHaveCount(4);
  expect(await partsOf(lesson)).toEqual(previewed);
  await expect
    .poll(() => lesson.locator(".equation").evaluate((own) => own.scrollWidth - own.clientWidth))
    .toBeLessThan(2);
});

test("a run block may pause, or be the address of a step or of a moment", async ({ page, open }) => {
  const moment = readFileSync("tests/fixtures/moments-v1.txt", "utf8").split("\n")[0];
  const steps = ["problem=rotor&n=12&paused=1", "https://example.org/?lesson=conjugate:1", moment];
  const text = steps.map((run, index) => `## Step ${index}\n${fenced("run", run)}`).join("\n");
  await open(`?lesson_text=${encodeURIComponent(`# A\n${text}\n${fenced("predict", "Q?\n- a\n* b")}`)}`);
  await expect(page).toHaveURL(/problem=rotor.*paused=1/);
  await button(page, "Next").click();
  await expect(page).toHaveURL(/problem=density-jump.*lesson=own:2/);
  await button(page, "Next").click();
  await expect(page).toHaveURL(/lesson=own:3.*paused=1/);
  expect(await status(page)).toMatchObject({ steps: 0, link: expect.not.stringContaining("moment") });
});

test("a lesson is written in the page, and plays from its link and in an embed", async ({ page, open, serve }) => {
  await open("?n=8&paused=1");
  await button(page, "Lessons").click();
  await button(page, "Write a lesson").click();
  await expect(page.getByRole("region", { name: "Preview" })).toContainText("A spinning disc");
  await page.getByLabel("Lesson text").fill(LESSON.replace("sod", "sad"));
  await expect(page.locator(".verdict")).toContainText(/line 16: the run of step 2 is refused.*did you mean sod/);
  await page.getByLabel("Lesson text").fill(LESSON);
  await button(page, "Add the open run as a step").click();
  await expect(page.getByRole("region", { name: "Preview" }).locator("h2")).toHaveCount(3);
  const copied = async (name) => {
    await button(page, name).click();
    return page.getByLabel(`${name}: text`).inputValue();
  };
  const [link, iframe] = [await copied("Copy link"), await copied("Embed")];

  const host = await serve({ "/": () => iframe, "/favicon.ico": () => "" });
  for (const [address, lesson] of [
    [link, page.locator(".lesson")],
    [host.origin, page.frameLocator("iframe").locator(".lesson")],
  ]) {
    await page.goto(address);
    await expect(lesson).toContainText("Spin & Field · 1 of 3");
    await expect(lesson.locator("strong, .katex")).toHaveCount(2);
    await expect(lesson).not.toContainText("Hidden");
    await button(lesson, "Up").click();
    await expect(lesson.locator(".reveal")).toHaveText("Hidden until Then.");
    await button(lesson, "Next").click();
    await expect(lesson).toContainText("The End.");
    if (address !== link) continue;
    // A step cannot turn the page into an embed or a kiosk.
    await expect(page).toHaveURL(/problem=sod&n=40&scheme=thesis&plot=kinetic&lesson=own:2&z=\w+$/);
    await button(page, "Leave the lesson").click();
    await expect(page).toHaveURL(/plot=kinetic$/);
  }
});

test("a link with a lesson, as version 1 writes it, still plays", async ({ page, open }) => {
  await open(readFileSync("tests/fixtures/lesson-link-v1.txt", "utf8").trim());
  await expect(page.locator(".lesson")).toContainText("Spin & Field · 1 of 2");
  await button(page, "Down").click();
  await expect(page.locator(".reveal")).toHaveText("Hidden until Then.");
  await button(page, "Next").click();
  await expect(page).toHaveURL(/v=2&problem=sod&n=40&scheme=thesis/);
});

test("a lesson opens from a file however it was saved, and a bad one loses nothing", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await openFile(page, "old.md", Buffer.from(`${LESSON}é`, "latin1"));
  await expect(page.getByRole("alert")).toHaveText("old.md: it is not Unicode text; save it as UTF-8");
  expect((await status(page)).link).toBe("?v=2&problem=advection&n=8");
  await openFile(page, "Week 1.MD", Buffer.from(`\uFEFF${LESSON.replaceAll("\n", "\r\n")}`, "utf16le"));
  await expect(page.locator(".lesson h2")).toHaveText("First Step");
  await open(`?lesson_text=${encodeURIComponent("# Only a title")}`);
  await expect(page.getByRole("alert")).toContainText("cannot be read: line 1");
});

test("a stranger's lesson runs no script, makes no element of its own and fetches nothing", async ({ page, open }) => {
  const away = "https://elsewhere.invalid/x";
  const tricks = [
    `<script>window.ran = 1</script><img src="${away}" onerror="window.ran = 1">`,
    `<iframe src="${away}"></iframe><style>@import "${away}";</style><meta http-equiv="refresh" content="0;${away}">`,
    `![a picture](${away}) [one](javascript:window.ran=1) [two](data:text/html,x) [three](//elsewhere.invalid)`,
    `[four][ref] <javascript:window.ran=1>\n\n[ref]: JaVaScRiPt:window.ran=1`,
    `$\\href{javascript:window.ran=1}{x} \\includegraphics{${away}} \\htmlStyle{background:url(${away})}{x}$`,
    "$\\def\\a{\\a\\a}\\a$ and $\\rule{9999em}{9999em}$",
    `[your bank](${away})`,
  ];
  const nests = [">".repeat(4900), "*a ".repeat(1600), "[".repeat(4900), `$${"{".repeat(2400)}${"}".repeat(2400)}$`];
  const steps = nests.map((nest, index) => `## Nest ${index}\n${nest}`).join("\n");
  const text = `# <marquee>T</marquee>\n## <marquee>S</marquee>\n${RUN}\n${tricks.join("\n\n")}\n${steps}`;
  await open(`#lesson_text=${encodeURIComponent(text)}&paused=1`);
  const lesson = page.locator(".lesson");
  await expect(lesson).toContainText("<script>window.ran = 1</script>");
  await expect(page).toHaveURL(/problem=rotor/);
  await expect(lesson.locator("script, img, iframe, style, meta, marquee, [onerror], [style*=url]")).toHaveCount(0);
  await expect(lesson.locator("a")).toHaveText(["your bank (elsewhere.invalid)"]);
  for (const index of nests.keys()) {
    await button(page, "Next").click();
    await expect(lesson.locator("h2")).toHaveText(`Nest ${index}`);
  }
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});
