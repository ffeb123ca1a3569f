/** Keeps the case in the address bar. */

import { isEmbed } from "./store";

/** Servers refuse long queries. A fragment never reaches them. */
const LONGEST_QUERY = 2000;
/** Browsers limit how often the address may change. */
const INTERVAL_MS = 350;

let lastWritten = -INTERVAL_MS;
let timer: number | undefined;

export function addressOf(link: string): string {
  return location.origin + location.pathname + (link.length > LONGEST_QUERY ? `#${link.slice(1)}` : link);
}

export function showInAddressBar(link: string, isPaused = false): void {
  const write = (): void => {
    lastWritten = performance.now();
    history.replaceState(null, "", addressOf(link + (isPaused ? "&paused=1" : "") + (isEmbed.value ? "&embed=1" : "")));
  };
  clearTimeout(timer);
  const wait = lastWritten + INTERVAL_MS - performance.now();
  if (wait > 0) timer = window.setTimeout(write, wait);
  else write();
}
