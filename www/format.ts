/** Numbers for people. */

import type { CaseDescription, Unit } from "./types";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A number to a few significant digits, as 0.0123 or 1.2×10⁻⁵. */
export function short(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return String(Number(value.toPrecision(digits))).replace("-", "−");
  const [mantissa = "", exponent = ""] = value.toExponential(digits - 1).split("e");
  const power = [...exponent.replace("+", "")].map((digit) => SUPERSCRIPTS[Number(digit)] ?? "⁻").join("");
  const factor = String(Number(mantissa)).replace("-", "−");
  return `${factor === "1" ? "" : `${factor}×`}10${power}`;
}

/** A time with as many decimals as a run of this length needs, so that it does not jitter. */
function clockTime(time: number, end: number): string {
  if (end >= 1e7 || (end > 0 && end < 1e-6)) return short(time);
  return time.toFixed(Math.max(0, Math.min(12, 3 - Math.floor(Math.log10(end > 0 ? end : 1)))));
}

export function inUnit(value: number, { factor, name }: Unit, digits = 3): string {
  return `${short(value * factor, digits)} ${name}`.trim();
}

/** The time on the clock, in years if the problem has units. */
export function clockText(time: number, { tEnd, units: [{ factor, name }] }: CaseDescription): string {
  return `t = ${clockTime(time * factor, tEnd * factor)} ${name}`.trim();
}

/** Rounds for a link. */
export function rounded(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits)));
}
