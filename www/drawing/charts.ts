/** Fetches the code that draws charts. */

import { computed, signal } from "@preact/signals";

const fetched = signal<typeof import("./chart-options") | null>(null);
export const library = computed(() => fetched.value);

/** uPlot cannot load if the browser's language is no language tag, as "C" is not. Our labels use none. */
function mendLanguage(): void {
  try {
    new Intl.NumberFormat(navigator.language);
  } catch {
    Object.defineProperty(navigator, "language", { value: "en" });
  }
}

export async function loadCharts(): Promise<void> {
  mendLanguage();
  fetched.value = await import("./chart-options");
}
