/** The case as it was before each change. An embed has no history to keep these in. */

import type { Place } from "../messages";
import { held, set } from "./held";
import { scene } from "./store";
import { type Visit, visit } from "./visit";

export interface Earlier {
  place: Place;
  visit: Visit;
}

const MOST_UNDOINGS = 50;

export const undoable = held<Earlier[]>([]);
let lastGesture: unknown;

export function asItIs(): Earlier | null {
  return scene.value && { place: scene.value.place, visit: visit.value };
}

/** The changes of one `gesture`, such as a drag, are undone together. Says whether this is the first of them. */
export function keepForUndoing(earlier: Earlier | null, gesture: unknown = {}): boolean {
  if (!earlier || gesture === lastGesture) return false;
  set(undoable, [...undoable.value.slice(1 - MOST_UNDOINGS), earlier]);
  lastGesture = gesture;
  return true;
}

/** With a `gesture`, only if that was the last. */
export function takeLast(gesture?: unknown): Earlier | undefined {
  if (gesture !== undefined && gesture !== lastGesture) return undefined;
  const last = undoable.value.at(-1);
  set(undoable, undoable.value.slice(0, -1));
  lastGesture = undefined;
  return last;
}

export function forgetUndoing(): void {
  set(undoable, []);
  lastGesture = undefined;
}
