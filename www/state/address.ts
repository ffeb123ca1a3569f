/** Keeps the case in the address bar, and what the visitor has opened in the browser's history. */

import { effect } from "@preact/signals";
import type { Origin, Place } from "../messages";
import type { SetAside } from "../types";
import { held } from "./held";
import { isEmbed, isFramed, presentation, scene } from "./store";
import { type Visit, visit } from "./visit";

/** What an entry of the history holds, beside its address. */
interface Entry {
  visit: Visit;
  setAside: SetAside;
  /** The run, if it began from a file. */
  run: string | null;
}

export interface Known {
  visit?: Visit;
  /** A case that has this takes the present entry of the history, and no new one. */
  place?: Partial<Place>;
}

/** Servers refuse long queries. A fragment never reaches them. */
const LONGEST_QUERY = 2000;
/** Browsers limit how often the address may change. A burst is written at once, so that a reload misses nothing. */
const INTERVAL_MS = 400;
const BURST = 20;
/** Back leads to the files of this many runs. */
const MOST_ORIGINS = 20;

/** Whether the address still asks for the pause that the case was opened with. */
export const asksForPause = held(false);

const origins = new Map<string, Origin>();
/** When the writes so far will have been paid for, at one an interval. */
let paidAt = 0;
let timer: number | undefined;
let unwritten: { address: string; entry: Entry } | null = null;
let isNewEntry = false;
/** Set while the entry that Back or Forward has led to is opening. The case on show is not yet that entry's. */
let arrival: object | null = null;

export function addressOf(link: string): string {
  return location.origin + location.pathname + (link.length > LONGEST_QUERY ? `#${link.slice(1)}` : link);
}

function write(): void {
  clearTimeout(timer);
  if (!unwritten) return;
  paidAt = Math.max(paidAt, performance.now()) + INTERVAL_MS;
  history[isNewEntry ? "pushState" : "replaceState"](unwritten.entry, "", unwritten.address);
  [unwritten, isNewEntry] = [null, false];
}

/** Leaves the present case for Back to return to. A frame's history is its host's, and a kiosk's would never end. */
export function beginEntry(): void {
  [isNewEntry, arrival] = [scene.value !== null && !isFramed && presentation.value !== "kiosk", null];
}

/** Opens the entry that Back, Forward or a reload has led to, with what the page knew when it left it. */
export async function arrive(open: (known: Known) => Promise<boolean>): Promise<void> {
  const [own, entry] = [{}, (history.state ?? {}) as Partial<Entry>];
  [unwritten, isNewEntry, arrival] = [null, false, own];
  const hasOpened = await open({
    visit: entry.visit,
    place: { setAside: entry.setAside, origin: origins.get(entry.run ?? "") },
  });
  if (arrival !== own) return;
  arrival = null;
  if (hasOpened) showInAddressBar();
}

function showInAddressBar(): void {
  if (!scene.value) return;
  const { run, place, case: described } = scene.value;
  if (place.origin.opened) origins.set(run, place.origin);
  for (const old of [...origins.keys()].slice(0, -MOST_ORIGINS)) origins.delete(old);
  const asks = [asksForPause.value && "paused", isEmbed.value && "embed", presentation.value];
  unwritten = {
    address: addressOf(described.link + asks.map((ask) => (ask ? `&${ask}=1` : "")).join("")),
    entry: { visit: visit.value, setAside: place.setAside, run: place.origin.opened ? run : null },
  };
  document.title = `${described.title} · psiwave`;
  if (arrival) unwritten = null;
  clearTimeout(timer);
  const wait = paidAt - BURST * INTERVAL_MS - performance.now();
  if (wait > 0) timer = window.setTimeout(write, wait);
  else write();
}

export function startAddressBar(): void {
  effect(showInAddressBar);
  // A hidden tab's timers may never fire before it is discarded.
  document.addEventListener("visibilitychange", write);
}
