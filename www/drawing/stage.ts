/** What each panel of the stage shows and says, for the page and for a figure. */

import { clockText, short } from "../format";
import type { Layers, PanelFrame, Scene } from "../messages";
import { seenInDifference, seenInPanels } from "../state/axes";
import { difference, looks, panels, scene, setting, time } from "../state/store";
import type { Look } from "../types";
import type { ProfileProps } from "./profiles";

export interface Shown {
  title: string;
  look: Look;
  picture: ImageBitmap | null;
  overlay: Layers | null;
  profile: ProfileProps;
  badges: Badge[];
}

interface Badge {
  /** The classes that place it. */
  kind: string;
  text: string;
  /** For a small panel. */
  brief: string;
}

function badgesOf(look: Look, { details, progress }: PanelFrame, of: Scene): Badge[] {
  const [badges, solution] = [[] as Badge[], `the ${look.reference} solution`];
  const add = (kind: string, brief: string, text: string): number => badges.push({ kind, brief, text });
  if (typeof details?.error === "number") {
    const brief = `Error ${short(100 * details.error, 2)}%`;
    add("reference-error", brief, `${brief} in ${look.judged} against ${solution}`);
  }
  if (details?.isDisturbed) add("reference-error", "No solution", `After a stroke ${solution} no longer holds`);
  const [when, isCompared] = [clockText(progress.time, of.case), of.panels.length > 0];
  if (isCompared && progress.unstable) add("stopped", `Unstable at ${when}`, `Stopped, ${progress.unstable}.`);
  else if (isCompared && progress.time >= look.end && look.end < Math.min(time.value, of.case.tEnd))
    add("stopped", `Ends at ${when}`, `Its run ends at ${when}.`);
  return badges;
}

export function shownPanels(): Shown[] {
  const current = scene.value;
  return looks.value.map((look, index) => {
    const [title = "", frame] = [current?.panels[index]?.[0], panels.value[index]];
    return {
      title,
      look,
      picture: frame?.picture ?? null,
      overlay: frame?.details?.overlay ?? null,
      profile: {
        profile: frame?.details?.profile ?? null,
        look,
        seen: seenInPanels.value,
        isFixed: setting("range") !== "auto",
      },
      badges: frame && current ? badgesOf(look, frame, current) : [],
    };
  });
}

/** The third panel, where particles are compared with a grid. */
export function shownDifference(): Shown | null {
  const [[first, second], of] = [looks.value, difference.value];
  if (!first || !second || !of) return null;
  const title = first.elements === "cells" ? "Grid − particles" : "Particles − grid";
  const [size, reach] = [
    `${(100 * of.size).toFixed(1)}%`,
    `±${short(of.reach, 2)} ${first.isLog ? "dex" : first.unit}`,
  ];
  const look = { ...first, isLog: false, label: `Difference in ${first.symbol}` };
  return {
    title,
    look,
    picture: of.picture,
    overlay: null,
    profile: { profile: of.profile, look, seen: seenInDifference.value, label: title },
    badges: [
      {
        kind: "reference-error difference",
        brief: `Apart by ${size}`,
        text: `Mean difference ${size} of the mean ${first.symbol}`,
      },
      ...(look.isProfile ? [] : [{ kind: "difference-scale", brief: reach, text: `Blue to orange: ${reach}` }]),
    ],
  };
}
