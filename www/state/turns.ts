/** Keeps what the visitor asks for in order, though the worker answers late. */

import { report } from "./playback";

/** Counts the cases that have been asked for. */
let openings = 0;
const waiting = new Map<unknown, { work(): Promise<void>; opening: number; done(): void }>();
let isWorking = false;

/** Runs what the visitor asked for, and shows any failure in place of throwing it. */
export function attempt(work: Promise<unknown>): void {
  work.catch(report);
}

/** Notes that another case has been asked for. The function that it gives says whether that is still the latest. */
export function askForCase(): () => boolean {
  const own = ++openings;
  return () => own === openings;
}

/** Goes on with what `first` gives, unless another case has been asked for in the meantime. */
export async function forThisCase<T>(first: Promise<T>, next: (result: T) => Promise<void>): Promise<void> {
  const own = openings;
  const result = await first;
  if (own === openings) await next(result);
}

async function workThrough(): Promise<void> {
  isWorking = true;
  for (const [topic, { work, opening, done }] of waiting) {
    waiting.delete(topic);
    if (opening === openings) await work().catch(report);
    done();
  }
  isWorking = false;
}

/**
 * Does `work` after all that was asked for before it. A drag asks faster than the worker answers, so a later wish on
 * the same `topic` replaces one that still waits. The last is always carried out, unless its case has gone.
 */
export function inTurn(topic: unknown, work: () => Promise<void>): Promise<void> {
  return new Promise((done) => {
    waiting.get(topic)?.done();
    waiting.delete(topic);
    waiting.set(topic, { work, opening: openings, done });
    if (!isWorking) workThrough();
  });
}
