/** What this worker does without, after a breakdown. */

import type { Restraint } from "../messages";
import { core } from "./core";

/** The memory that all panels' timelines may take together. */
const TIMELINE_BYTES = 128 * 2 ** 20;

export let restraint: Restraint = { isOnCpu: false, isPlain: false, isFrugal: false };

export function restrain(next: Restraint): void {
  restraint = next;
}

export function timelineBytes(): number {
  return restraint.isFrugal ? 0 : TIMELINE_BYTES;
}

export function restrained(link: string): string {
  return restraint.isOnCpu ? core.adjust(link, [["engine", "cpu"]]) : link;
}
