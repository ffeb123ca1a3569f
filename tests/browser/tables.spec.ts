/** Other people's tables in the page: their notes, their units, and columns that are named by hand. */

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { button, columnsOf, expect, openFile, runTo, status, test } from "./support";

/** A periodic square of gas in cgs, with no header. */
const ROWS = Array.from({ length: 64 }, (_, site) => {
  const [x, y] = [site % 8, Math.floor(site / 8)].map((cell) => (cell + 0.5) / 8);
  return [1e17 * x, 1e17 * y, 0.1 * Math.sin(2 * Math.PI * y), 0, 2, 1.5e16, 1e-18, 6e8].join(",");
}).join("\n");
const NAMES = ["x [cm]", "y [cm]", "vx [km/s]", "vy [km/s]", "Bx [μG]", "h [cm]", "rho [g/cm^3]", "u [erg/g]"];

test("a table opens with the command line's notes, and runs in its own units", async ({ page, open }, info) => {
  const [path, text] = [info.outputPath("cloud.csv"), `${NAMES}\n${ROWS}`];
  writeFileSync(path, text);
  const program = `${process.env.CARGO_TARGET_DIR ?? "target"}/debug/psiwave`;
  const { stdout, stderr } = spawnSync(program, ["run", path, "engine=cpu", "t_end=2e12", "--json"], {
    encoding: "utf8",
  });
  await open("?n=8&paused=1");
  await openFile(page, "cloud.csv", Buffer.from(text));
  await expect(page.locator(".notice li")).toHaveText(stderr.trim().replaceAll("note: ", "").split("\n"));
  await expect(page.locator(".stage")).toContainText("g/cm^3");
  const { time, fingerprint } = await runTo(page, 2e12);
  expect([time, fingerprint]).toEqual([2e12, JSON.parse(stdout).fingerprint]);
});

test("a table with no header has its columns named in the page, and keeps them", async ({ page, open }) => {
  await open("?n=8&paused=1");
  await openFile(page, "bare.txt", Buffer.from(ROWS));
  await expect(page.getByRole("alert")).toContainText("no line of column names");
  await expect(page.getByRole("alert")).not.toContainText("--columns");
  await button(page, "Choose columns").click();
  for (const [place, name] of NAMES.entries()) {
    const [meaning, unit] = name.slice(0, -1).split(" [");
    await page.getByLabel(`Meaning of Column ${place + 1}`).selectOption(place === 1 ? "x" : meaning);
    await page.getByLabel(`Unit of Column ${place + 1}`).fill(unit);
  }
  await button(page, "Open it").click();
  await expect(page.locator("dialog [role=alert]")).toContainText("both mean x");
  await page.getByLabel("Meaning of Column 2").selectOption("y");
  await button(page, "Open it").click();
  await expect(page.locator(".notice")).toContainText("column 5 as Bx [μG]");
  await expect(page.getByLabel("Resolution").first()).toBeDisabled();
  // This starts the run again from the file.
  await page.getByLabel("Cleaning", { exact: true }).first().selectOption("none");
  await expect.poll(async () => (await status(page)).link).toContain("cleaning=none");
  const { Bx } = columnsOf(await page.evaluate(async () => new TextDecoder().decode(await window.psiwave.dump("csv"))));
  expect([Bx.length, Bx[0]]).toEqual([64, 2]);
});
