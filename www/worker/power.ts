/** How fast this machine is beside the one that the gallery's resolutions suit, and what it can then play. */

import { rangeOf } from "../messages";
import type { Look } from "../types";
import { core } from "./core";
import { parse, settingOf } from "./links";
import { Player } from "./player";

const TRIAL = "?problem=orszag-tang&n=64&t_end=5";
/** Particle-steps a second in the trial, on the one thread that plays each preset in time. */
const GALLERY_RATE = 1.1e6;
/** A machine that is a little slower still gets those. */
const SLACK = 1.1;
/** Long enough for a browser to optimise the code, which it first runs as it comes. */
const TRIAL_MS = 350;
const SLICE_MS = 40;
/** Beyond this, making the first state would keep the visitor waiting. */
const MOST_POWER = 16;
/** Below this the pictures would lose what they are there to show, so a slower machine plays them more slowly. */
const LEAST_POWER = 0.5;

const powers = new Map<string, number>();

async function rateOn(engine: string): Promise<number> {
  const player = new Player(await core.Panel.open(`${TRIAL}&engine=${engine}`, 0));
  try {
    let [best, hasEnded] = [0, false];
    for (const began = performance.now(); !hasEnded && performance.now() - began < TRIAL_MS; ) {
      const [from, step] = [performance.now(), player.progress.step];
      hasEnded = await player.seek(5, SLICE_MS);
      // Browsers round the clock, so a short slice counts as half a whole one.
      best = Math.max(best, (player.progress.step - step) / Math.max(performance.now() - from, SLICE_MS / 2));
    }
    return 1000 * best * player.look.particles;
  } finally {
    player.free();
  }
}

/** That of the engine of the present run, as a power of two, so that like machines open the same links. */
export async function powerOf({ engine, isSoftware, whyNotGpu }: Look): Promise<number> {
  if (isSoftware) return 1;
  const rate = powers.get(engine) ?? (await rateOn(whyNotGpu === null ? "gpu" : "cpu"));
  powers.set(engine, rate);
  return Math.min(MOST_POWER, Math.max(LEAST_POWER, 2 ** Math.floor(Math.log2((SLACK * rate) / GALLERY_RATE))));
}

/** The link with `power` times the work, which grows with the particles and once more with the steps. */
export function withPower(link: string, power: number): string {
  if (power === 1) return link;
  const parsed = parse(link);
  // A preset that takes its time is already as coarse as it can be.
  if (power < 1 && Number(settingOf(parsed, "speed")) < 1) return link;
  const { dimensions, controls } = parsed.described.case;
  const n = controls.find(({ key }) => key === "n");
  const suited = 2 * Math.floor((Number(n?.value) * power ** (1 / (dimensions + 1))) / 2);
  return core.adjust(link, [["n", String(Math.min(rangeOf(n).max, suited))]]);
}
