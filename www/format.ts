/** Numbers for people. */

import type { CaseDescription, Control, Unit } from "./types";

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

/** A label with the name of its unit, if that has one. */
export function withUnit(label: string, unit: Pick<Unit, "name"> | undefined): string {
  return unit?.name ? `${label} (${unit.name})` : label;
}

/** The time on the clock, in years if the problem has units. */
export function clockText(time: number, { tEnd, units }: CaseDescription): string {
  const { factor, name } = units.time;
  return `t = ${clockTime(time * factor, tEnd * factor)} ${name}`.trim();
}

/** Rounds for a link. */
export function rounded(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits)));
}

function scaled(text: string, factor: number, digits: number): string {
  return factor === 1 || !Number.isFinite(Number(text)) ? text : rounded(Number(text) * factor, digits);
}

/** A key's value in the unit that the page shows, which for a problem with physical units is not the link's. */
export function shownValue({ unit }: Control, text: string): string {
  const shown = scaled(text, unit.factor, 4);
  // A long row of zeros is hard to count.
  return /^-?\d+0{6}$/.test(shown) ? Number(shown).toExponential().replace("+", "") : shown;
}

/** What the visitor has typed, in the link's unit. */
export function keyValue({ unit }: Control, text: string): string {
  return scaled(text, 1 / unit.factor, 6);
}

/** Numbers as the page prints them, such as −1.2×10⁻⁵, in the form that a link takes. */
export function plainNumbers(text: string): string {
  const exponent = (power: string): string =>
    [...power].map((own) => (own === "⁻" ? "-" : SUPERSCRIPTS.indexOf(own))).join("");
  return text
    .replace(/[−–]/g, "-")
    .replace(
      /(\s*×\s*)?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)/g,
      (_, times: string | undefined, power: string) => `${times ? "" : 1}e${exponent(power)}`,
    );
}

/** A number that may have a decimal comma. */
export function typedNumber(text: string): string {
  return plainNumbers(text)
    .trim()
    .replace(/^(-?\d+),(\d+(e-?\d+)?)$/i, "$1.$2");
}

/** A list that has spaces or semicolons between its values may have decimal commas within them, unless they are whole. */
export function typedList(text: string, areWhole: boolean): string[] {
  const parts = plainNumbers(text)
    .trim()
    .split(/[,;]?\s+|;/);
  const values = parts.length > 1 && !areWhole ? parts.map(typedNumber) : parts;
  return values.flatMap((value) => value.split(",")).filter(Boolean);
}

export function toGrain(value: number, grain: number): number {
  return Number((Math.round(value / grain) * grain).toPrecision(14));
}

/** The power of ten that is about a thousandth of a size. */
export function grainOf(size: number): number {
  return 10 ** (Math.floor(Math.log10(size)) - 3);
}
