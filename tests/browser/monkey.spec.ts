/** Clicks, drags and types at random. MONKEY_SECONDS sets how long, and MONKEY_SEED which moves. */

import { writeFileSync } from "node:fs";
import { isSolver } from "./faults";
import { expect, status, test } from "./support";

const SECONDS = Number(process.env.MONKEY_SECONDS ?? 25);
const SEED = Number(process.env.MONKEY_SEED ?? 1);
/** No case is given a higher resolution than this. */
const MOST_N = 12;
const WORDS = [
  ...["", " ", "0", "1", "-1", "0.5", "3", "7", "0,25", "1e-9", "1e999", "NaN", "default", "off", "auto", "0:1", "1:0"],
  ...["h", "sin(", "2*pi", "0.1, 0.2", "a:b,c", "%", "%00", "&n=4", "#", "\\", "ψ∇🧲", "\u202e", "__proto__"],
  ...["<marquee>", '"><img src=x onerror=alert(1)>', "<script>alert(1)</script>", "x".repeat(3000)],
];
const KEYS = ["Tab", "Enter", "Space", "Escape", "ArrowLeft", "ArrowUp", "Shift+ArrowRight", "+", "-"];
const CONTROLS = "button, summary, select, input, textarea, .touch, .source";

/** Lehmer's generator. */
function generator(seed) {
  let state = (seed * 7919) % 2147483647 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Runs in the page. However a case is asked for, it reaches the worker small. */
function keepCasesSmall(most) {
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message, ...rest) {
    const [first] = message.argumentList ?? [];
    const small = (n) => (Number(n) > most ? most : n);
    if (message.path?.[0] === "load")
      first.value = `${first.value.replace(/\bn=\d+&?/, "").replace(/&$/, "")}&n=${most}`;
    if (message.path?.[0] === "change")
      first.value = first.value.map(([key, value]) =>
        key === "n" ? [key, String(value === "default" ? most : small(value))] : [key, value],
      );
    post.call(this, message, ...rest);
  };
}

/** Runs in the page. Brings a control that can be used into view, and says what and where it is. */
function findControl([selector, choice]) {
  const usable = [...(document.querySelector("dialog[open]") ?? document).querySelectorAll(selector)].filter(
    (element) => element.checkVisibility() && !element.disabled,
  );
  const element = usable[Math.floor(choice * usable.length)];
  if (!element) return null;
  element.scrollIntoView({ block: "nearest" });
  window.chosen = element;
  const { x, y, width, height } = element.getBoundingClientRect();
  const name = (element.ariaLabel ?? element.labels?.[0]?.textContent ?? element.textContent).slice(0, 40);
  return { kind: element.type ?? element.className.split(" ")[0], name, x, y, width, height };
}

test("a monkey causes no error", async ({ page, open }, info) => {
  test.setTimeout(1000 * SECONDS + 120_000);
  const random = generator(SEED);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const [moves, breakdowns] = [[], []];
  page.on("worker", (worker) => isSolver(worker) && breakdowns.push(moves.at(-1)));
  await page.addInitScript(keepCasesSmall, MOST_N);
  await open();
  breakdowns.length = 0;

  const chosen = async () => (await page.evaluateHandle(() => window.chosen)).asElement();
  const use = async ({ kind, x, y, width, height }) => {
    const place = () => [x + random() * width, y + random() * height];
    if (kind === "select-one") {
      return page.evaluate((choice) => {
        const options = [...window.chosen.options].filter(({ disabled }) => !disabled);
        window.chosen.value = options[Math.floor(choice * options.length)].value;
        window.chosen.dispatchEvent(new Event("change", { bubbles: true }));
      }, random());
    }
    if (kind === "file") {
      const buffer = Buffer.from(Array.from({ length: 9 }, () => pick(WORDS)).join(pick([",", "\n", " = "])));
      return (await chosen()).setInputFiles({ name: pick(WORDS) || "a", mimeType: "text/plain", buffer });
    }
    await page.mouse.move(...place());
    await page.mouse.down();
    if (kind === "touch" || kind === "range") await page.mouse.move(...place(), { steps: 3 });
    await page.mouse.up();
    if (kind === "touch" && random() < 0.4) await page.mouse.wheel(0, pick([-100, 100]));
    if (kind !== "text" && kind !== "textarea" && kind !== "source") return;
    if (kind === "text") await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(pick(WORDS));
    await page.keyboard.press("Enter");
  };

  try {
    for (const end = Date.now() + 1000 * SECONDS; Date.now() < end; ) {
      const selector = pick([CONTROLS, CONTROLS, CONTROLS, CONTROLS, CONTROLS, ".touch", ".masthead select", "key"]);
      const control = await page.evaluate(findControl, [selector, random()]);
      const key = pick(KEYS);
      moves.push(control ? `${control.kind} ${control.name}` : key);
      await (control ? use(control) : page.keyboard.press(key));
    }
  } finally {
    writeFileSync(info.outputPath(`moves-of-seed-${SEED}.txt`), moves.join("\n"));
  }
  await page.evaluate(() => window.psiwave.load("problem=advection&paused=1"));
  expect((await status(page)).particles).toBe(MOST_N ** 2);
  await expect(page.locator("marquee, img[src=x]")).toHaveCount(0);
  // Recovery would hide a crash from the console.
  expect(breakdowns).toEqual([]);
});
