/** Colour ranges that are fitted to the present values. */

import { rounded } from "../format";
import type { Point } from "../messages";
import type { Playback } from "./playback";

/** A new quantity's range is judged without this share of its values at each end. */
const OUTLIERS = 0.01;
/** It does not suit values that pass its ends by this share of it, or that fill less than this share. */
const MOST_OVERSHOOT = 0.25;
const LEAST_FILL = 0.03;
/** Before this share of a run has passed, small values may only be yet to grow. */
const EARLY = 0.25;

async function extremes({ players }: Playback, leftOut: number): Promise<Point> {
  const ends: number[] = [];
  for (const player of players) ends.push(...((await player.currentParticles())?.extremes(leftOut) ?? []));
  return [Math.min(...ends), Math.max(...ends)];
}

/** As the key `range` takes it. A quantity that has both signs keeps zero in the middle. */
function settingOf({ first }: Playback, [low, high]: Point): string {
  const extent = Math.max(-low, high);
  const ends = first.look.isSigned ? (low < 0 && high > 0 ? [-extent, extent] : [low, high]) : [Math.max(low, 0), high];
  return ends.map((end) => rounded(end, high - low < 0.1 * extent ? 7 : 3)).join(":");
}

/** The range that holds the present values of every panel. */
export async function fittedRange(playback: Playback): Promise<string> {
  return settingOf(playback, await extremes(playback, 0));
}

/** A range for the present values, if the one from the first state does not suit them. One that `decays` may fade. */
export async function betterRange(playback: Playback, decays: boolean): Promise<string | null> {
  const { low, high, isLog, isProfile, follows, start } = playback.first.look;
  const passed = (playback.time - start) / (playback.end - start);
  if (isProfile || follows || playback.first.progress.step === 0) return null;
  const found = await extremes(playback, OUTLIERS);
  const place = (value: number): number =>
    isLog ? Math.log(Math.max(value, low) / low) / Math.log(high / low) : (value - low) / (high - low);
  const [from, to] = [place(found[0]), place(found[1])];
  const isUniform = found[1] - found[0] < 1e-4 * Math.max(-found[0], found[1]) || to - from < 1e-6 * LEAST_FILL;
  const isFaint = to - from < LEAST_FILL && !(passed < EARLY) && !decays && !isUniform;
  return isFaint || from < -MOST_OVERSHOOT || to > 1 + MOST_OVERSHOOT ? settingOf(playback, found) : null;
}
