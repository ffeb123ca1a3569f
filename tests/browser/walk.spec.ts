/**
 * A seeded random walk: it clicks, drags, types, scrubs, compares and goes back, and checks the page after each move.
 * WALK_MOVES sets how long it is, and WALK_SEED which moves it makes.
 */

import { writeFileSync } from "node:fs";
import { isSolver } from "./faults";
import { button, columnsOf, expect, hasGpu, offTheBar, readingAt, status, test } from "./support";

const SEED = Number(process.env.WALK_SEED ?? 1);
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

/** Runs in the page. However a case is asked for, it reaches the worker small, and on one engine. */
function keepCasesSmall([most, engine]) {
  const post = Worker.prototype.postMessage;
  const small = (text) => text.replace(/(\bn(?:=|:|%3A))(\d+)/g, (_, key, n) => key + Math.min(n, most));
  Worker.prototype.postMessage = function (message, ...rest) {
    const [first] = message.argumentList ?? [];
    if (message.path?.[0] === "load") {
      const more = [
        !/\bn=/.test(first.value) && `&n=${most}`,
        engine && !/engine=|precision=/.test(first.value) && `&engine=${engine}`,
      ];
      first.value = small(first.value) + more.filter(Boolean).join("");
    }
    if (message.path?.[0] === "change")
      first.value = first.value.map(([key, value]) => [
        key,
        key === "n" && !(Number(value) <= most) ? String(most) : small(value),
      ]);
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
  element.scrollIntoView({ block: "end" });
  window.chosen = element;
  const { x, y, width, height } = element.getBoundingClientRect();
  const name = (element.ariaLabel ?? element.labels?.[0]?.textContent ?? element.textContent).slice(0, 40);
  return { kind: element.type ?? element.className.split(" ")[0], name, x, y, width, height };
}

async function use(page, { kind, x, y, width, height }, random, pick) {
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
    const input = (await page.evaluateHandle(() => window.chosen)).asElement();
    return input.setInputFiles({ name: pick(WORDS).slice(0, 99) || "a", mimeType: "text/plain", buffer });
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
}

/** Each quantity that a dump has, from its columns. */
const QUANTITIES = {
  ...Object.fromEntries(
    Object.entries({
      density: "rho",
      pressure: "P",
      vx: "vx",
      vy: "vy",
      vz: "vz",
      bx: "Bx",
      by: "By",
      bz: "Bz",
      u: "u",
      h: "h",
      psi: "psi",
      divb: "divB",
      alpha: "alpha",
    }).map(([name, column]) => [name, (table) => table[column]]),
  ),
  speed: ({ vx, vy, vz }) => vx.map((own, row) => Math.hypot(own, vy[row], vz[row])),
  b: ({ Bx, By, Bz }) => Bx.map((own, row) => Math.hypot(own, By[row], Bz[row])),
};

/** Runs in the page. */
function whatIsShown() {
  const chosen = (label) =>
    [...document.querySelectorAll("select")].find((own) => (own.ariaLabel ?? own.labels[0]?.textContent) === label)
      ?.value;
  const bar = document.querySelector(".stage .colour-bar")?.textContent;
  return {
    show: chosen("Field"),
    view: chosen("View"),
    scale: chosen("Scale"),
    bar,
    panels: document.querySelectorAll(".touch").length,
  };
}

/** A probe's value is a mean of the particles round it, and has the colour that the bar gives it. */
async function expectProbeBarAndDumpToAgree(page, random) {
  const { show, view, scale, bar, panels } = await page.evaluate(whatIsShown);
  if (!view || panels === 0) return;
  const panel = Math.floor(random() * panels);
  const reading = await page.evaluate(readingAt, [panel, 0.2 + 0.6 * random(), 0.2 + 0.6 * random()]);
  if (reading.value === undefined) return;
  // A few pixels to a particle cannot follow a log scale through zero, or a gradient's edge.
  const isSmooth = view !== "glow" && view !== "schlieren" && !(scale === "log" && bar.includes("magnitude"));
  if (isSmooth && reading.pixel[3] === 255)
    expect(offTheBar(reading, scale === "log"), JSON.stringify({ ...reading, colours: 0 })).toBeLessThan(40);
  if (!QUANTITIES[show] || view === "integral" || view === "schlieren" || bar.includes("(")) return;
  const table = columnsOf(
    await page.evaluate(
      async (panel) =>
        new TextDecoder()
          .decode(await window.psiwave.dump("txt", panel))
          .replace(/^ +| +$/gm, "")
          .replace(/ +/g, ","),
      panel + 1,
    ),
  );
  const [all, [x, y], reach] = [QUANTITIES[show](table), reading.at, 2.1 * Math.max(...table.h)];
  const isInside = (own, values) => own - reach > Math.min(...values) && own + reach < Math.max(...values);
  const isNear = (_, row) => Math.hypot(table.x[row] - x, table.y[row] - y) < reach;
  const values = !table.z && isInside(x, table.x) && isInside(y, table.y) ? all.filter(isNear) : all;
  const slack = 0.01 * Math.max(...all.map(Math.abs)) + 1e-30;
  expect(reading.value, show).toBeGreaterThanOrEqual(Math.min(...values) - slack);
  expect(reading.value, show).toBeLessThanOrEqual(Math.max(...values) + slack);
}

/** Another page that is given the address runs to the same state. */
async function expectAddressToReproduce(page, witness, checked) {
  const { link, time, fingerprint, steps, unstable } = await status(page);
  expect(
    await page.evaluate(() =>
      `?${(location.search + location.hash).slice(1)}`.replace(/&(paused|present|kiosk)=1/g, ""),
    ),
  ).toBe(link);
  if (checked.has(fingerprint) || unstable) return;
  const again = await witness.evaluate(
    ([link, time]) => window.psiwave.load(`${link}&paused=1`).then(() => window.psiwave.runTo(time)),
    [link, time],
  );
  // A GPU's clock is coarser than a time that is asked for.
  if (hasGpu()) expect(Math.abs(again.steps - steps), link).toBeLessThanOrEqual(1);
  else expect(again.fingerprint, `${link} at ${time}`).toBe(fingerprint);
  checked.add(fingerprint);
}

for (const [size, viewport] of Object.entries({
  laptop: { width: 1280, height: 800 },
  phone: { width: 360, height: 640 },
})) {
  test(`a random walk finds the page true at the size of a ${size}${size === "laptop" ? ", on either engine" : ""}`, async ({
    page,
    open,
    context,
    site,
  }, info) => {
    const count = Number(process.env.WALK_MOVES ?? (hasGpu() ? 8 : 40));
    test.setTimeout(120_000 + 10_000 * count);
    const random = generator(2 * SEED + (size === "phone"));
    const pick = (list) => list[Math.floor(random() * list.length)];
    const [moves, breakdowns, checked, witness] = [[], [], new Set(), await context.newPage()];
    await witness.goto(`${site.url}?n=8&paused=1&embed=1`);
    await page.setViewportSize(viewport);
    await page.addInitScript(keepCasesSmall, [MOST_N, hasGpu() && "gpu"]);
    await open();
    page.on("worker", (worker) => isSolver(worker) && breakdowns.push(moves.at(-1)));
    const travel = (way) => page.evaluate((way) => navigation[`canGo${way}`] && history[way.toLowerCase()](), way);
    const compare = async () => {
      await page.evaluate(() =>
        [...document.querySelectorAll(".fold")]
          .find(({ textContent }) => textContent.startsWith("Compare"))
          ?.setAttribute("open", ""),
      );
      return page.evaluate(findControl, [".fold[open]:has(input[type=text]:not([id])) :is(button, select)", random()]);
    };

    try {
      while (moves.length < count) {
        const isInDialog = await page.locator("dialog[open]").count();
        const kind = pick(
          isInDialog
            ? [CONTROLS, CONTROLS, "Escape"]
            : [
                CONTROLS,
                CONTROLS,
                CONTROLS,
                ".sidebar select, .toolbar select",
                ".touch",
                ".timeline",
                ".masthead select",
                "key",
                "compare",
                pick(["Back", "Back", "Forward"]),
              ],
        );
        const control = kind === "compare" ? await compare() : await page.evaluate(findControl, [kind, random()]);
        const key = kind === "Escape" ? kind : pick(KEYS);
        moves.push(control ? `${control.kind} ${control.name}` : ["Back", "Forward"].includes(kind) ? kind : key);
        await (control
          ? use(page, control, random, pick)
          : ["Back", "Forward"].includes(kind)
            ? travel(kind)
            : page.keyboard.press(key));

        const [wasPlaying, where] = [await button(page, "Pause").count(), random()];
        // A move's effects may still be on their way.
        await expect(async () => {
          await page.evaluate(() => window.psiwave.pause());
          await expectAddressToReproduce(page, witness, checked);
          await expectProbeBarAndDumpToAgree(page, generator(Math.ceil(1e5 * where)));
        }).toPass({ timeout: 60_000, intervals: [200] });
        await expect(page.locator(".notices")).not.toContainText(/undefined|null|recursive|not a function|crashed/);
        // Recovery would hide a crash from the console.
        expect(breakdowns).toEqual([]);
        if (wasPlaying) await page.evaluate(() => window.psiwave.play());
      }
    } finally {
      writeFileSync(info.outputPath(`moves-of-seed-${SEED}.txt`), [...moves, page.url()].join("\n"));
    }
    await expect(page.locator("marquee, img[src=x]")).toHaveCount(0);
  });
}
