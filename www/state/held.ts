/** State that all may read, and only `state/` may write. `biome.json` keeps this file from all other folders. */

import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";

const SOURCE = Symbol("source");

export type Held<T> = ReadonlySignal<T> & { [SOURCE]: Signal<T> };

export function held<T>(first: T): Held<T> {
  const source = signal(first);
  const view = computed(() => source.value);
  return Object.assign(view, { [SOURCE]: source });
}

export function set<T>(state: Held<T>, value: NoInfer<T>): void {
  state[SOURCE].value = value;
}
