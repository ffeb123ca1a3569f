/** The chart of a profile, for the page and for a figure. */

import { withUnit } from "../format";
import type { Point } from "../messages";
import { spanOf } from "../state/axes";
import { scene } from "../state/store";
import type { Look, Profile } from "../types";
import type { ChartProps, Curve } from "./curves";

export interface ProfileProps {
  profile: Profile | null;
  look: Look;
  /** The values that the axis must hold, if they are more than the profile's own. */
  seen?: Point;
  /** Whether the axis is the range that the link gives. */
  isFixed?: boolean;
  /** What the points are called. */
  label?: string;
}

export function chartOfProfile({
  profile,
  look,
  seen,
  isFixed,
  label = look.elements,
}: ProfileProps): ChartProps | null {
  if (!profile) return null;
  const curves: Curve[] = [{ label, x: profile.along, y: profile.values, colour: 0, style: "points" }];
  if (profile.reference)
    curves.push({ label: `${look.reference} solution`, x: profile.along, y: profile.reference, colour: 1 });
  const [low, high] = seen ?? spanOf([profile]);
  const margin = 0.08 * (high - low) || 0.1 * Math.abs(high) || 1;
  const grown: Point | null = look.isLog ? (low > 0 ? [low / 2, high * 2] : null) : [low - margin, high + margin];
  return {
    curves,
    xLabel: withUnit("position", scene.value?.case.units.length),
    yLabel: look.label,
    isLog: look.isLog,
    xRange: profile.span,
    yRange: isFixed ? [look.low, look.high] : grown,
  };
}
