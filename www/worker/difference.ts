/** The third panel of a comparison between particles and a grid. */

import type { DifferenceFrame } from "../messages";
import { bitmapOf } from "./bitmap";
import type { Player } from "./player";

/** While a GPU plays this is of the latest read-backs, which may be a few steps apart. At rest it is exact. */
export function differenceOf(players: Player[]): DifferenceFrame | null {
  const [first, second] = players;
  if (!first || !second || players.length > 2 || first.look.elements === second.look.elements) return null;
  const [ours, theirs] = [first.latestParticles(), second.latestParticles()];
  if (!ours || !theirs) return null;
  const [difference, pixels] = ours.differenceFrom(theirs);
  return { ...difference, picture: pixels.length > 0 ? bitmapOf(pixels) : null };
}
