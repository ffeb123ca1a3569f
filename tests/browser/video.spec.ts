/** A video is whole on any machine. */

import { readFileSync } from "node:fs";
import {
  button,
  downloaded,
  endOfVideo,
  expect,
  hasGpu,
  meanSize,
  openFile,
  psiwave,
  runTo,
  status,
  test,
} from "./support";

const save = async (page, label) => {
  await button(page, "Files").click();
  return (await downloaded(page, () => button(page, label).click())).bytes.toString("base64");
};

test("a video's last frame is the run's end, though every frame is late, on either engine", async ({
  page,
  open,
  context,
}) => {
  // The page's policy lets it play no video.
  const viewer = await context.newPage();
  for (const [link, label, end] of [
    ["problem=orszag-tang&n=12&t_end=0.3", "Record a WebM video", 0.3],
    ["problem=sedov&n=8", "Record an MP4 video", 0.05],
  ].slice(0, hasGpu() ? 1 : 2)) {
    await open(`?${link}&speed=10&paused=1${hasGpu() ? "&engine=gpu" : ""}`);
    await runTo(page, end);
    const atEnd = await save(page, "PNG with caption");
    await runTo(page, 0.8 * end);
    const before = await save(page, "PNG with caption");
    await page.evaluate(() =>
      setInterval(() => {
        for (const began = performance.now(); performance.now() - began < 40; );
      }, 60),
    );
    const video = await save(page, label);
    const apart = async (png) => {
      const { seconds, last, figure } = await viewer.evaluate(endOfVideo, [video, png]);
      expect(seconds).toBeCloseTo(31 / 30, 1);
      return meanSize(last.map((value, index) => value - figure[index]));
    };
    expect(await apart(atEnd), label).toBeLessThan(Math.min(2.5, 0.8 * (await apart(before))));
    expect((await status(page)).time).toBe(0.8 * end);
  }
});

test("a file with no length gives no video, and says why", async ({ page, open }, info) => {
  psiwave("rotor", "n=8", "engine=cpu", "t_end=0", "--dump", info.outputPath("a.txt"));
  await open("?n=8&paused=1");
  await openFile(page, "a.txt", readFileSync(info.outputPath("a.txt")));
  await expect(page.locator(".intro h2")).toHaveText("a.txt");
  await button(page, "Files").click();
  await button(page, "Record a WebM video").click();
  await expect(page.getByRole("alert")).toContainText("ends where it starts");
});
