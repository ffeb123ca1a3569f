/** The editor follows a problem file however its TOML is spelt. */

import { button, downloaded, expect, test } from "./support";

/** Opens the editor, and returns a function that gives it a text with the cursor at its "|". */
async function editing(page, open) {
  await open("?n=8&paused=1");
  await button(page, "Gallery").click();
  await button(page, "New problem").click();
  return async (text) => {
    const [before, after] = text.split("|");
    await page.getByLabel("Problem file").fill(before + after);
    await page.keyboard.press("ControlOrMeta+End");
    for (const _ of after) await page.keyboard.press("ArrowLeft");
  };
}

test("completions follow dotted keys, braces, quotes and arrays over several lines", async ({ page, open }) => {
  const write = await editing(page, open);
  const offered = page.getByRole("listbox", { name: "Completions" }).getByRole("option");
  for (const [text, expected] of [
    ["physics.sink|", ["sink_density", "sink_radius"]],
    ["euler = { az = 1, | }", ["az", "background"]],
    ["[[region]]\nfields = { dy| }", ["dye"]],
    ["[[region]]\n[region.fi|]", ["fields"]],
    ["[[|]]", ["parameter", "region"]],
    ["[ \"physics\" ]\nmatter = '|'", ["gas", "water"]],
    ["[physics]\nmatter = |\ngamma = 2", ["gas", "water"]],
    ["defaults.kernel = qu|", ["quintic"]],
    [
      'title = "#1"\ndefine = { swirl = 1 }\nparameter = [{ key = "swing" }]\nbox.min = [\n  0,\n  "swi|",\n]',
      ["swing", "swirl"],
    ],
    ['summary = """\n[physics]\n"""\ndimen|', ["dimensions"]],
  ]) {
    await write(text);
    await page.keyboard.press("Control+Space");
    await expect(offered, text).toHaveText(expected);
  }
});

test("the help is for the entry at the cursor, and a file is named by its own title", async ({ page, open }) => {
  const write = await editing(page, open);
  for (const [text, help] of [
    ["fields = { p = 1, r|ho = 2 }", "rho: Density."],
    ["box.max = [\n  1|,\n]", /^max: The high corner, with one value/],
    ['fields.p = "1 + sq|rt(x)"', "sqrt(a): its square root."],
    ["[region.fields]\nvx = 1 # a |note", "vx: Velocity along x."],
    ["[define]\nrho = |1", /^Ctrl\+Space/],
    ["[eu|ler]", /^euler: /],
  ]) {
    await write(text);
    await expect(page.locator(".help"), text).toHaveText(help);
  }
  await write('summary = """\ntitle = "Not this"\n"""\ntitle = "The \\u00e9 \\"one\\"" # "nor this"\nhalf written|');
  expect((await downloaded(page, () => button(page, "Save as .toml").click())).name).toBe("the-é-one.toml");
});
