/** What the page remembers of the open case, beside its link. It goes into the browser's history with that. */

import type { Pair } from "../messages";
import { held, set } from "./held";

/** Words that stand in for the problem's own, as for a figure of the atlas. */
export interface Caption {
  eyebrow: string;
  title: string;
  lead: string;
  watch: string;
}

export interface Visit {
  /** The settings of the view that the case opened with. */
  firstView: Pair[] | null;
  /** The range, scale and colours of each quantity, as they were when it was last shown. */
  colours: Record<string, Pair[]>;
  /** The end as it was before strokes gave the run more time: as the link had it, and in code units. */
  firstEnd: { setting: Pair[]; time: number } | null;
  caption: Caption | null;
}

export const NEW_VISIT: Visit = { firstView: null, colours: {}, firstEnd: null, caption: null };

export const visit = held(NEW_VISIT);

export function note(part: Partial<Visit>): void {
  set(visit, { ...visit.value, ...part });
}
