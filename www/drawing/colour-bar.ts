/** A colour bar's colours and ticks, for the page and for a figure. */

import { short } from "../format";
import type { Look } from "../types";

/** Ticks are round, so they take no more of these digits than they need. */
const MOST_DIGITS = 9;

export function ticksOf({ ticks }: Look): { place: number; text: string }[] {
  return ticks.map(([value, place]) => ({ place, text: short(value, MOST_DIGITS) }));
}

/** CSS colours, evenly spaced from the low end to the high. */
export function coloursOf({ palette }: Look): string[] {
  return Array.from({ length: palette.length / 4 }, (_, index) => `rgb(${palette.slice(4 * index, 4 * index + 3)})`);
}
