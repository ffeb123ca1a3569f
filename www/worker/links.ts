/** What links describe. Parsing one is slow, so the result is passed on. */

import { ASKS, type Ask, rangeOf } from "../messages";
import type { Control, Described } from "../types";
import { core } from "./core";

/** A link's description, with the settings in force after `eventsDone` of its changes. */
export interface Parsed {
  described: Described;
  eventsDone: number;
}

export function parse(link: string, eventsDone = 0): Parsed {
  return { described: core.describe(link, eventsDone), eventsDone };
}

export function controlOf({ described }: Parsed, key: string): Control | undefined {
  return described.case.controls.find((control) => control.key === key);
}

export function settingOf(parsed: Parsed, key: string): string | undefined {
  return controlOf(parsed, key)?.value;
}

export function asksOf({ described }: Parsed): Ask[] {
  const given = described.case.controls.filter(({ group, value }) => group === "page" && value === "1");
  return ASKS.filter((ask) => given.some(({ key }) => key === ask));
}

/** Each panel's link. */
export function linksOf({ case: { link }, panels }: Described): string[] {
  return panels.length > 0 ? panels.map(([, own]) => own) : [link];
}

/** The case at half its resolution, if it has one to lower. Its strokes belong to the old steps, and are dropped. */
export function halved(link: string): { link: string; n: number } | null {
  const control = parse(link).described.case.controls.find(({ key, idle }) => key === "n" && !idle);
  const n = Math.floor(Number(control?.value) / 2);
  if (!control || n < rangeOf(control).min) return null;
  return {
    n,
    link: core.adjust(link, [
      ["n", String(n)],
      ["then", "default"],
      ["moment", "default"],
    ]),
  };
}
