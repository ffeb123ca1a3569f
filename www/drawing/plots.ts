/** The plots of a run's history. */

import type { Feature } from "../types";

export interface Plot {
  label: string;
  isLog: boolean;
  /** Whether each curve is measured from its first value. */
  isChange?: boolean;
  isFromZero?: boolean;
  /** Each curve's column, its label, and what a run must have for it to show anything. */
  curves: [string, string, ...Feature[]][];
}

function meanAndLargest(label: string, column: string, ...needs: Feature[]): Plot {
  const curves: Plot["curves"] = [
    [`${column}_mean`, "mean", ...needs],
    [`${column}_max`, "maximum", ...needs],
  ];
  return { label, isLog: true, curves };
}

const ENERGIES: Plot["curves"] = [
  ["magnetic", "magnetic", "field"],
  ["kinetic", "kinetic", "motion"],
  ["thermal", "thermal", "heat"],
];

/** An energy has one colour in every plot. */
export const COLOURS: Record<string, number> = {
  magnetic: 0,
  kinetic: 1,
  thermal: 2,
  psi_energy: 3,
  total: 4,
  potential: 5,
};

const PLOTS: Record<string, Plot> = {
  divergence: meanAndLargest("Divergence |∇·B|", "divb", "field"),
  symmetric: meanAndLargest("Symmetric |∇·B|", "divb_symmetric", "field", "particles"),
  error: meanAndLargest("Error h|∇·B|/|B|", "error", "field"),
  exchange: {
    label: "Change in energy",
    isLog: false,
    isChange: true,
    curves: [...ENERGIES, ["potential", "gravitational", "gravity"], ["psi_energy", "ψ", "waves"]],
  },
  energy: { label: "Energy", isLog: true, curves: [...ENERGIES, ["psi_energy", "ψ", "waves"], ["total", "total"]] },
  magnetic: { label: "Magnetic energy", isLog: false, isFromZero: true, curves: [["magnetic", "magnetic", "field"]] },
  kinetic: { label: "Kinetic energy", isLog: false, isFromZero: true, curves: [["kinetic", "kinetic", "motion"]] },
  momentum: { label: "Momentum", isLog: false, curves: [["momentum", "magnitude", "motion"]] },
  compression: meanAndLargest("Compression |∇·v|", "divv", "motion"),
  growth: { label: "Growth", isLog: true, curves: [["magnetic", "magnetic energy", "field", "motion"]] },
  mach: { label: "Mach number", isLog: false, curves: [["mach", "rms", "motion"]] },
  density: { label: "Density", isLog: true, curves: [["rho_max", "highest", "motion"]] },
  binding: {
    label: "Energy, with gravity",
    isLog: false,
    curves: [
      ["total", "total", "gravity"],
      ["kinetic", "kinetic", "gravity"],
      ["thermal", "thermal", "gravity", "heat"],
      ["potential", "potential", "gravity"],
    ],
  },
  star: { label: "Mass in sinks", isLog: false, curves: [["sink_mass", "mass", "sinks"]] },
  iterations: { label: "Cleaning iterations", isLog: false, curves: [["iterations", "in a step", "iterations"]] },
};

/** The plots that show something of a run, by name. `isGrowthKinetic` is for a run whose velocity is what grows. */
export function plotsFor(features: Set<Feature>, isGrowthKinetic: boolean): [string, Plot][] {
  const trimmed = Object.entries(PLOTS).map(([name, plot]): [string, Plot] => {
    const all: Plot["curves"] = name === "growth" && isGrowthKinetic ? [["kinetic", "kinetic energy"]] : plot.curves;
    const curves = all.filter(([, , ...needs]) => needs.every((need) => features.has(need)));
    // An acceleration's potential is known only by the work that it has done since the start.
    const isChange = name === "binding" && features.has("work");
    return [name, { ...plot, curves, ...(isChange && { isChange, label: "Change in energy, with gravity" }) }];
  });
  return trimmed.filter(([, { curves }]) => curves.length > 0);
}
