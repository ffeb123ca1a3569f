/** The case that is open, with its runs. */

import type { Origin, Place } from "../messages";
import type { SetAside } from "../types";
import { Keeper } from "./keeper";
import { type Parsed, parse } from "./links";
import { Playback } from "./playback";
import type { Player } from "./player";
import { restraint } from "./restraint";
import { SweepRunner } from "./side-runs";

export const NOTHING_SET_ASIDE: SetAside = { settings: [], pivot: null };

interface Current extends Parsed, Place {
  run: string;
  playback: Playback;
}

export let current: Current | null = null;
export const sweepRunner = new SweepRunner();
const keeper = new Keeper();

let runs = 0;
/** No later worker gives the same. */
export const nameOfNewRun = (): string => `${performance.timeOrigin} ${++runs}`;

export function need(): Current {
  if (!current) throw { kind: "input", message: "no case is loaded" };
  return current;
}

export function playerOf(panel: number): Player {
  const player = need().playback.players[panel];
  if (!player) throw { kind: "input", message: `there is no panel ${panel + 1}` };
  return player;
}

/** The current case, with the changes that have happened first in its link, and in force in its description. */
export function caughtUp(): Current {
  const own = need();
  const { panel, progress } = own.playback.leader;
  if (progress.eventsDone === own.eventsDone) return own;
  const link = panel.ordered(own.link);
  return Object.assign(own, parse(link, progress.eventsDone), { link });
}

export function replace(parsed: Parsed, players: Player[], origin: Origin): Current {
  const [first] = players;
  if (!first) throw new Error("a case has at least one panel");
  current?.playback.free();
  sweepRunner.stop();
  const [{ link }, playback] = [parsed.described.case, new Playback(players, first)];
  current = { ...parsed, link, origin, playback, run: nameOfNewRun(), setAside: NOTHING_SET_ASIDE };
  return current;
}

/** As `replace`, for a run that the page does not yet know of. */
export function begin(parsed: Parsed, players: Player[], origin: Origin): void {
  keeper.begin(origin, replace(parsed, players, origin).playback);
}

/** Tells the page where the run stands. */
export function note(): void {
  if (current) keeper.note(current.link, current.playback);
}

/** Sends the page a checkpoint, now and then. */
export async function keep(): Promise<void> {
  if (current && !restraint.isFrugal) await keeper.keepIfDue(current.playback);
}
