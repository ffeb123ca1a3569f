/** The page shows one set of units, with their names, and keeps track of changes in any order. */

import { button, dragAcross, drop, expect, fold, psiwave, runTo, test } from "./support";

/** Has each canvas keep the texts that have been drawn on it since it was last cleared. */
function keepTexts() {
  const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
  Object.assign(CanvasRenderingContext2D.prototype, {
    fillText(text, ...place) {
      this.canvas.texts = [...(this.canvas.texts ?? []), text];
      fillText.call(this, text, ...place);
    },
    clearRect(...area) {
      this.canvas.texts = [];
      clearRect.apply(this, area);
    },
  });
}

const expectTexts = (page, name, texts) =>
  expect
    .poll(() =>
      page
        .getByRole("region", { name })
        .locator("canvas")
        .evaluate((canvas) => canvas.texts),
    )
    .toEqual(expect.arrayContaining(texts));

test("every number of the collapse is in astronomers' units, and its link keeps its own", async ({ page, open }) => {
  await page.addInitScript(keepTexts);
  await open("?problem=collapse&n=6&t_end=2&cut=0:0:4.9:0&plot=density&analysis=1&sweep=sigma:0.5:1&paused=1");
  await runTo(page, 1);
  await expectTexts(page, "Line cut", ["distance from the dot (au)", "3000"]);
  await expectTexts(page, "History", ["time (years)", "4000", "g/cm³", "10⁻¹⁷"]);
  await expectTexts(page, "Analysis", ["M☉ (km/s)²"]);
  await expect(page.locator(".clock")).toHaveText("t = 2750 years");
  await expect(page.locator(".analysis .when")).toHaveText("t = 2750 years");
  await expect(page.locator(".analysis table")).toContainText("Alfvén speed (km/s)");
  await expect(page.locator(".sweep .legend")).toHaveText("at t = 5500 years");
  await expect(page.locator(".summary")).toContainText("at time 2800 years of 5500 years");

  await fold(page, "All settings");
  const end = page.getByLabel("End time (years)");
  await expect(end).toHaveValue("5501");
  await end.fill("10000");
  await end.press("Enter");
  await expect(page).toHaveURL(/t_end=3\.63/);
  await expect(end).toHaveValue("10000");
});

test("plots have their axes for numbers of any size", async ({ page, open }) => {
  const rows = Array.from({ length: 64 }, (_, site) => {
    const [x, y] = [site % 8, Math.floor(site / 8)].map((cell) => (cell + 0.5) / 8);
    return [4e22 * x, 4e22 * y, 1e7, 0, (3e-27 * 4e22 ** 2) / 64, 1e14].join(",");
  });
  const header = "# periodic x from 0 to 4e22\n# periodic y from 0 to 4e22\nx,y,vx,vy,m,u";
  await page.addInitScript(keepTexts);
  await open("?n=8&paused=1");
  await drop(page, "halo.csv", [header, ...rows].join("\n"));
  await page.getByLabel("End time").first().fill("1e15");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/t_end=1e15/);
  await runTo(page, 1e15);
  await page.getByLabel("Plot", { exact: true }).selectOption("kinetic");
  await expectTexts(page, "History", ["2×10³²", "5×10¹⁴"]);
  await page.getByLabel("Plot", { exact: true }).selectOption("energy");
  await expectTexts(page, "History", ["10³³"]);
  await button(page, "Line cut").click();
  await dragAcross(page, [0.1, 0.2], [0.9, 0.2]);
  await expectTexts(page, "Line cut", ["10²²", expect.stringMatching(/^(2\.99\d*|3(\.00\d*)?)×10⁻²⁷$/)]);
});

test("a growth rate says what it is the rate of", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=12&plot=growth&paused=1");
  await runTo(page, 0.2);
  await expect(page.locator(".growth-rate")).toHaveText(/^Growth rate of the magnetic energy: −?[\d.]+\.$/);
  await open("?problem=mri-mode&n=12&plot=growth&average_from=0&paused=1");
  await runTo(page, 0.5);
  await expect(page.locator(".growth-rate")).toHaveText(
    /^Growth rate of the velocity amplitude: .*; in theory 0.75\.$/,
  );
});

test("a change that is written last may happen first, and a stroke then keeps it", async ({ page, open }) => {
  await open("?problem=orszag-tang&n=12&engine=cpu&then=t0.9:clean,2:sigma:1&paused=1");
  await runTo(page, 0.2);
  await expect(page.getByLabel("Damping σ", { exact: true }).first()).toHaveValue("1");
  await button(page, "Heat").click();
  await dragAcross(page, [0.5, 0.5], [0.5, 0.5]);
  await expect(page).toHaveURL(/then=2:sigma:1,t0.2:heat:[^,]*$/);
  const { link, fingerprint } = await runTo(page, 0.3);
  expect(fingerprint).toBe(psiwave(link, "t_end=0.3").fingerprint);
});
