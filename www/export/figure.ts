/** The stage as one figure, with its colour bar and a caption, for a PNG or a video. */

import { library, loadCharts } from "../drawing/charts";
import { coloursOf, ticksOf } from "../drawing/colour-bar";
import { chartOfProfile } from "../drawing/profiles";
import { type Shown, shownDifference, shownPanels } from "../drawing/stage";
import { clockText, inUnit } from "../format";
import { drawn } from "../state/playback";
import { scene, time } from "../state/store";
import type { Look } from "../types";

const MARGIN = 24;
const BAR_HEIGHT = 18;
/** The heights of the colour bar with its numbers, and of a line of small type. */
const BAR_ROOM = 62;
const LINE = 22;
/** A link that needs more lines than this is left out, as nobody could type it. */
const MOST_LINK_LINES = 6;
const BADGE_FONT = "15px system-ui, sans-serif";
const LINK_FONT = "13px ui-monospace, monospace";

type Context = CanvasRenderingContext2D;
interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

const themed = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(name);

function write(
  context: Context,
  text: string,
  { x, y, width }: Omit<Box, "height">,
  font: string,
  align: CanvasTextAlign = "left",
): void {
  Object.assign(context, {
    font: font.includes(",") ? font : `${font} system-ui, sans-serif`,
    textAlign: align,
    fillStyle: themed("--ink"),
  });
  context.fillText(text, x, y, width);
}

/** On the screen a chart may be a thin strip, so it is drawn anew at the figure's size, with its key. */
async function drawProfile(context: Context, { profile }: Shown, { x, y, width, height }: Box): Promise<void> {
  const chart = chartOfProfile(profile);
  if (!chart || !library.value) return;
  const host = document.body.appendChild(document.createElement("div"));
  Object.assign(host.style, {
    position: "fixed",
    visibility: "hidden",
    width: `${width}px`,
    height: `${height - LINE}px`,
    fontSize: "19px",
  });
  const plot = library.value.createPlot(() => chart, host);
  // uPlot draws in a microtask.
  await Promise.resolve();
  context.drawImage(plot.ctx.canvas, x, y, width, height - LINE);
  plot.destroy();
  host.remove();
  let left = x + 3 * MARGIN;
  for (const { label, colour } of chart.curves) {
    Object.assign(context, { fillStyle: themed(`--series-${colour}`) }).fillRect(left, y + height - 10, 18, 4);
    write(context, label, { x: left + 24, y: y + height - 3, width }, "16px");
    left += 48 + context.measureText(label).width;
  }
}

function drawPicture(context: Context, picture: Element | undefined, { x, y, width, height }: Box): void {
  Object.assign(context, { fillStyle: themed(picture?.matches(".night") ? "--night" : "--well") }).fillRect(
    x,
    y,
    width,
    height,
  );
  for (const layer of picture?.querySelectorAll("canvas") ?? [])
    if (layer.width > 0) context.drawImage(layer, x, y, width, height);
}

function drawColourBar(context: Context, look: Look, { x, y, width }: Omit<Box, "height">): void {
  const [bar, colours] = [context.createLinearGradient(x, 0, x + width, 0), coloursOf(look)];
  for (const [index, colour] of colours.entries()) bar.addColorStop(index / (colours.length - 1), colour);
  Object.assign(context, { fillStyle: bar }).fillRect(x, y, width, BAR_HEIGHT);
  for (const { place, text } of ticksOf(look)) {
    const align = place < 0.02 ? "left" : place > 0.98 ? "right" : "center";
    write(context, text, { x: x + place * width, y: y + BAR_HEIGHT + 20, width }, "16px", align);
  }
}

function fitting(context: Context, { text, brief }: Shown["badges"][number], width: number): string {
  return Object.assign(context, { font: BADGE_FONT }).measureText(text).width > width ? brief : text;
}

function linesOfLink(context: Context, link: string, width: number): string[] {
  const letters = Math.floor(width / Object.assign(context, { font: LINK_FONT }).measureText("m").width);
  const lines = `psiwave ${link}`.match(new RegExp(`.{1,${letters}}`, "g")) ?? [];
  return lines.length > MOST_LINK_LINES ? ["psiwave (the link is too long to print)"] : lines;
}

/** Its size depends only on the case, so that all the frames of a video have the same. */
export async function drawFigure(canvas: HTMLCanvasElement, link = scene.value?.case.link ?? ""): Promise<void> {
  await Promise.all([loadCharts(), drawn()]);
  // Components draw the latest frame just after it is stored.
  await new Promise((resolve) => setTimeout(resolve));
  const [current, context, runs] = [scene.value, canvas.getContext("2d"), shownPanels()];
  const [all, look] = [[...runs, shownDifference() ?? []].flat(), runs[0]?.look];
  if (!current || !look || !context) throw new Error("there is no picture yet");
  const [columns, width] = [all.length === 4 ? 2 : all.length, all.length === 1 ? 880 : 560];
  const height = look.isProfile ? 2 * Math.round(0.36 * width) : width;
  const heading = all.length > 1 ? 3 * LINE : look.reference ? LINE : 0;
  const span = columns * (width + MARGIN) - MARGIN;
  const bottom = MARGIN + Math.ceil(all.length / columns) * (heading + height + MARGIN);
  const [caption, lines] = [bottom + (look.isProfile ? 0 : BAR_ROOM) + LINE, linesOfLink(context, link, span)];
  const size = [span + 2 * MARGIN, caption + LINE * lines.length + MARGIN] as const;
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  Object.assign(context, { fillStyle: themed("--page"), imageSmoothingQuality: "high" }).fillRect(0, 0, ...size);

  const pictures = document.querySelectorAll(".stage .picture");
  for (const [index, own] of all.entries()) {
    const [x, top] = [
      MARGIN + (index % columns) * (width + MARGIN),
      MARGIN + Math.floor(index / columns) * (heading + height + MARGIN),
    ];
    const words = [own.title || [], own.badges.map((badge) => fitting(context, badge, width))].flat();
    for (const [line, text] of words.entries())
      write(
        context,
        text,
        { x, y: top + heading - 8 - LINE * (words.length - 1 - line), width },
        text === own.title ? "600 18px" : BADGE_FONT,
      );
    const box = { x, y: top + heading, width, height };
    if (look.isProfile) await drawProfile(context, own, box);
    else drawPicture(context, pictures[index], box);
  }
  if (!look.isProfile) drawColourBar(context, look, { x: MARGIN, y: bottom, width: span });
  const { length } = current.case.units;
  const counts = [...new Set(runs.map(({ look }) => `${look.particles.toLocaleString("en")} ${look.elements}`))].join(
    ", ",
  );
  const when =
    clockText(time.value, current.case) +
    (length.name && !look.isProfile ? `, ${inUnit(look.side, length)} across` : "");
  write(
    context,
    `${current.case.title}: ${look.label} at ${when} · ${counts}`,
    { x: MARGIN, y: caption, width: span },
    "600 20px",
  );
  for (const [index, line] of lines.entries())
    write(context, line, { x: MARGIN, y: caption + LINE * (index + 1), width: span }, LINK_FONT);
}

export async function figurePng(): Promise<Blob> {
  const canvas = document.createElement("canvas");
  await drawFigure(canvas);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("the browser could not make a PNG");
  return blob;
}
