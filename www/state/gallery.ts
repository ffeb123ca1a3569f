/** Opening the built-in problems, and the tour of the showpieces. */

import { computed } from "@preact/signals";
import type { ProblemSummary } from "../types";
import { forNextCase, load, openingLink } from "./actions";
import { chosenTool, groups, lab, problems, scene, setting } from "./store";

/** The gallery's first group. */
export const showpieces = computed(() => groups.value[0]?.[1] ?? []);

/** The ψ-waves, and then each showpiece. */
export const tour = computed(() => [...problems.value.filter(({ isFirst }) => isFirst), ...showpieces.value]);

/** What follows the present problem, if it is on the tour and not the last. */
export const nextOnTour = computed((): ProblemSummary | undefined => {
  const place = tour.value.findIndex(({ name }) => name === scene.value?.case.problem);
  return place < 0 ? undefined : tour.value[place + 1];
});

/** Opens a problem at its best, on the present engine, and as finely as this machine can play it. */
export function pickProblem(name: string): Promise<void> {
  const engine = setting("engine");
  const link = openingLink(name) + (engine && engine !== "auto" ? `&engine=${engine}` : "");
  return forNextCase(lab.suited(link), async (suited) => {
    chosenTool.value = null;
    await load(suited);
  });
}
