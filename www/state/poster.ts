/** What stands for the first case until the solver has come: its problem's words, and its picture from the gallery. */

import { computed } from "@preact/signals";
import { held, set } from "./held";
import { scene } from "./store";

/** The build takes these from `problems/`. */
declare const PROBLEM_WORDS: { name: string; title: string; summary: string }[];

/** As the solver has it. */
const FIRST_PROBLEM = "advection";
/** With these and no problem's name, only the solver can tell what a link is of. */
const OTHER_SOURCES = ["file", "z", "lesson", "lesson_text"];

function nameInAddress(): string | null {
  const query = new URLSearchParams((location.search + location.hash).toLowerCase().replace(/[?#]/g, "&"));
  return query.get("problem") ?? (OTHER_SOURCES.some((key) => query.has(key)) ? null : FIRST_PROBLEM);
}

const awaited = held<string | null>(null);

export const poster = computed(() =>
  scene.value ? undefined : PROBLEM_WORDS.find(({ name }) => name === awaited.value),
);

/** Shows it until there is a run, or it is known that there will be none. */
export function showPosterUntil(opening: Promise<void>): Promise<void> {
  set(awaited, nameInAddress());
  return opening.finally(() => set(awaited, null));
}
