/** Keeps the case in the address bar. */

import { isEmbed, presentation } from "./store";

/** Servers refuse long queries. A fragment never reaches them. */
const LONGEST_QUERY = 2000;
/** Browsers limit how often the address may change. A burst is written at once, so that a reload misses nothing. */
const INTERVAL_MS = 400;
const BURST = 20;

/** When the writes so far will have been paid for, at one an interval. */
let paidAt = 0;
let timer: number | undefined;
let unwritten: string | null = null;

export function addressOf(link: string): string {
  return location.origin + location.pathname + (link.length > LONGEST_QUERY ? `#${link.slice(1)}` : link);
}

function write(): void {
  clearTimeout(timer);
  if (unwritten === null) return;
  paidAt = Math.max(paidAt, performance.now()) + INTERVAL_MS;
  history.replaceState(null, "", unwritten);
  unwritten = null;
}

export function showInAddressBar(link: string, isPaused = false): void {
  const asks = [isPaused && "paused", isEmbed.value && "embed", presentation.value];
  unwritten = addressOf(link + asks.map((ask) => (ask ? `&${ask}=1` : "")).join(""));
  clearTimeout(timer);
  const wait = paidAt - BURST * INTERVAL_MS - performance.now();
  if (wait > 0) timer = window.setTimeout(write, wait);
  else write();
}

// A hidden tab's timers may never fire before it is discarded.
document.addEventListener("visibilitychange", write);
