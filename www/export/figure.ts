/** The stage as one figure, with its colour bar and a caption, for a PNG or a video. */

import { loadCharts } from "../drawing/charts";
import { coloursOf, ticksOf } from "../drawing/colour-bar";
import { clockText, inUnit } from "../format";
import { drawn } from "../state/playback";
import { looks, scene, time } from "../state/store";

const MARGIN = 24;
const BAR_HEIGHT = 18;
const FOOTER = 132;
const FONT = "system-ui, sans-serif";

export function drawFigure(canvas: HTMLCanvasElement): void {
  const [current, context] = [scene.value, canvas.getContext("2d")];
  const [look] = looks.value;
  if (!current || !look || !context) throw new Error("there is no picture yet");
  const figures = [...document.querySelectorAll<HTMLElement>(".stage .panel")];
  const columns = figures.length === 4 ? 2 : figures.length;
  const width = figures.length === 1 ? 880 : 560;
  const title = figures.length > 1 ? 30 : 0;
  const height = look.isProfile ? Math.round(width * 0.66) : width;
  const bottom = MARGIN + Math.ceil(figures.length / columns) * (height + title + MARGIN);
  const size = [MARGIN + columns * (width + MARGIN), bottom + FOOTER - (look.isProfile ? 66 : 0)] as const;
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;

  const style = getComputedStyle(document.documentElement);
  const write = (text: string, x: number, y: number, font: string, align: CanvasTextAlign = "left"): void => {
    Object.assign(context, { font: `${font} ${FONT}`, textAlign: align, fillStyle: style.color });
    context.fillText(text, x, y, canvas.width - 2 * MARGIN);
  };
  context.fillStyle = style.backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingQuality = "high";
  for (const [index, figure] of figures.entries()) {
    const x = MARGIN + (index % columns) * (width + MARGIN);
    const y = MARGIN + Math.floor(index / columns) * (height + title + MARGIN) + title;
    write(
      [...figure.querySelectorAll("figcaption, .difference, .difference-scale")]
        .map((part) => part.textContent.trim())
        .join(" · "),
      x,
      y - 10,
      "18px",
    );
    const night = figure.querySelector(".night");
    if (night)
      Object.assign(context, { fillStyle: getComputedStyle(night).backgroundColor }).fillRect(x, y, width, height);
    for (const layer of figure.querySelectorAll("canvas")) {
      const fit = Math.min(width / layer.width, height / layer.height);
      if (Number.isFinite(fit)) context.drawImage(layer, x, y, layer.width * fit, layer.height * fit);
    }
  }

  const span = canvas.width - 2 * MARGIN;
  if (!look.isProfile) {
    const bar = context.createLinearGradient(MARGIN, 0, MARGIN + span, 0);
    for (const [index, colour] of coloursOf(look).entries())
      bar.addColorStop(index / (look.palette.length / 4 - 1), colour);
    Object.assign(context, { fillStyle: bar }).fillRect(MARGIN, bottom, span, BAR_HEIGHT);
    for (const { place, text } of ticksOf(look)) {
      write(
        text,
        MARGIN + place * span,
        bottom + BAR_HEIGHT + 20,
        "16px",
        place < 0.02 ? "left" : place > 0.98 ? "right" : "center",
      );
    }
  }
  const { length } = current.case.units;
  const when = clockText(time.value, current.case) + (length.name ? `, ${inUnit(look.side, length)} across` : "");
  write(`${current.case.title}: ${look.label} at ${when}`, MARGIN, canvas.height - 46, "600 20px");
  write(
    `${look.particles.toLocaleString("en")} ${look.elements} · psiwave ${current.case.link.slice(0, 110)}`,
    MARGIN,
    canvas.height - 20,
    "14px",
  );
}

export async function figurePng(): Promise<Blob> {
  await Promise.all([loadCharts(), drawn()]);
  // Components draw the latest frame just after it is stored.
  await new Promise((resolve) => setTimeout(resolve));
  const canvas = document.createElement("canvas");
  drawFigure(canvas);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("the browser could not make a PNG");
  return blob;
}
