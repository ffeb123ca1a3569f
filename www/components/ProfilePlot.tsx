import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Curve } from "../drawing/curves";
import { withUnit } from "../format";
import { scene } from "../state/store";
import type { Look, Profile } from "../types";
import { Chart } from "./Chart";

interface Props {
  profile: Profile | null;
  look: Look;
  range: readonly [number, number] | null;
  /** What the points are called. */
  label?: string;
}

export function ProfilePlot({ profile, look, range, label = look.elements }: Props): JSX.Element | null {
  // The axis grows to hold the values and never shrinks, so that decay stays visible.
  const seen = useMemo(() => ({ low: Infinity, high: -Infinity }), [look]);
  if (!profile) return null;
  seen.low = Math.min(seen.low, ...profile.values, ...(profile.reference ?? []));
  seen.high = Math.max(seen.high, ...profile.values, ...(profile.reference ?? []));
  const margin = 0.08 * (seen.high - seen.low) || 0.1 * Math.abs(seen.high) || 1;
  const curves: Curve[] = [{ label, x: profile.along, y: profile.values, colour: 0, style: "points" }];
  if (profile.reference)
    curves.push({ label: `${look.reference} solution`, x: profile.along, y: profile.reference, colour: 1 });
  const yRange = range ?? (look.isLog ? null : ([seen.low - margin, seen.high + margin] as const));
  return (
    <Chart
      curves={curves}
      xLabel={withUnit("position", scene.value?.case.units.length)}
      yLabel={look.label}
      isLog={look.isLog}
      xRange={profile.span}
      yRange={yRange}
    />
  );
}
