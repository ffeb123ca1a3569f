/** Opening the built-in problems, and the tour of the showpieces. */

import { computed } from "@preact/signals";
import type { ProblemSummary } from "../types";
import { set } from "./held";
import { load, presetLink } from "./opening";
import { chosenTool, groups, lab, problems, scene, setting } from "./store";

/** The gallery's first group. */
export const showpieces = computed(() => groups.value[0]?.[1] ?? []);

/** The ψ-waves, and then each showpiece. */
export const tour = computed(() => [...problems.value.filter(({ isFirst }) => isFirst), ...showpieces.value]);

/** The problem that is so many places on from the present one, if both are on the tour. */
function alongTour(places: number): ProblemSummary | undefined {
  const place = tour.value.findIndex(({ name }) => name === scene.value?.case.problem);
  return place < 0 ? undefined : tour.value[place + places];
}

export const nextOnTour = computed(() => alongTour(1));
export const previousOnTour = computed(() => alongTour(-1));

/** Opens a problem at its best, on the present engine, and as finely as this machine can play it. */
export function pickProblem(name: string): Promise<void> {
  const engine = setting("engine");
  const link = presetLink(name) + (engine && engine !== "auto" ? `&engine=${engine}` : "");
  set(chosenTool, null);
  return load(lab.suited(link));
}
