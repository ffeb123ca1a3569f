/** Fetches the code that draws charts. */

import { signal } from "@preact/signals";

export const library = signal<typeof import("./chart-options") | null>(null);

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
  library.value = await import("./chart-options");
}
