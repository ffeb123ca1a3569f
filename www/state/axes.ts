/** The vertical axis of the profiles. It grows to hold the values and never shrinks, so that decay stays visible. */

import { computed } from "@preact/signals";
import type { Point } from "../messages";
import type { Profile } from "../types";
import { difference, looks, panels, run, setting } from "./store";

const NOTHING: Point = [Infinity, -Infinity];

export function spanOf(profiles: (Profile | null | undefined)[], [low, high] = NOTHING): Point {
  for (const value of profiles.flatMap((own) => [own?.values ?? [], own?.reference ?? []].flat()))
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** What all of some profiles have spanned, for as long as they are of this run and this quantity. */
function seenOf(profiles: () => (Profile | null | undefined)[]): { readonly value: Point } {
  let [subject, seen] = ["", NOTHING];
  return computed(() => {
    const now = `${run.value} ${looks.value[0]?.label} ${setting("view")}`;
    [subject, seen] = [now, spanOf(profiles(), now === subject ? seen : NOTHING)];
    return seen;
  });
}

export const seenInPanels = seenOf(() => panels.value.map(({ details }) => details?.profile));
export const seenInDifference = seenOf(() => [difference.value?.profile]);
