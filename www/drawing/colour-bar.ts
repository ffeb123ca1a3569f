/** A colour bar's colours and ticks, for the page and for a figure. */

import { short } from "../format";
import type { Look } from "../types";

export function ticksOf({ low, high, isLog }: Look): { place: number; text: string }[] {
  // A narrow range needs more digits to tell its ends apart.
  const digits = Math.min(7, 2 + Math.max(0, Math.ceil(Math.log10(Math.max(-low, high) / (high - low)))));
  return [0, 0.25, 0.5, 0.75, 1].map((place) => ({
    place,
    text: short(isLog ? low * (high / low) ** place : low * (1 - place) + high * place, digits),
  }));
}

export function paintBar(canvas: HTMLCanvasElement, { palette }: Look): HTMLCanvasElement {
  [canvas.width, canvas.height] = [palette.length / 4, 1];
  canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(palette), canvas.width, 1), 0, 0);
  return canvas;
}
