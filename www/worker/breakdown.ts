/** Tells a refusal, after which the worker goes on, from a breakdown, after which the page replaces it. */

import { type Breakdown, faultOf } from "../messages";
import { tell } from "./keeper";

/** Rust prints why it panics, and then traps with no more than "unreachable". */
let panic: string | null = null;

/** A browser's own exceptions have nothing but their words to tell them apart. */
function causeOf(thrown: Error, detail: string): Breakdown["cause"] {
  // Every browser names the interface, such as GPUCanvasContext, whose method has thrown.
  if (/\bGPU[A-Z]/.test(detail)) return /out.?of.?(device.?)?memory/i.test(detail) ? "gpu memory" : "gpu fault";
  // Rust aborts without a word when its memory cannot grow.
  const isMemory = thrown instanceof WebAssembly.RuntimeError ? /unreachable/i : /alloc|out of memory/i;
  return !panic && isMemory.test(thrown.message) ? "memory" : "crash";
}

function breakdownOf(thrown: unknown): Breakdown | null {
  const { kind, message, cause = message } = faultOf(thrown);
  const detail = panic ?? cause;
  if (kind === "gpu loss" || kind === "gpu memory" || kind === "gpu fault") return { cause: kind, detail };
  return thrown instanceof Error ? { cause: causeOf(thrown, detail), detail } : null;
}

/** Throws a refusal on to the caller. After a breakdown it never settles, so that no call touches a broken heap. */
export function stallOrThrow(thrown: unknown): Promise<never> {
  const breakdown = breakdownOf(thrown);
  if (!breakdown) throw thrown;
  tell({ breakdown });
  return new Promise(() => undefined);
}

/** A trap inside a Rust future rejects nothing: it surfaces here, and its call would wait for ever. */
export function watchForTraps(): void {
  const report = (event: Event, thrown: unknown): void => {
    event.preventDefault();
    tell({ breakdown: breakdownOf(thrown) ?? { cause: "crash", detail: faultOf(thrown).message } });
  };
  addEventListener("error", (event) => report(event, event.error ?? event.message));
  addEventListener("unhandledrejection", (event) => report(event, event.reason));
  const print = console.error;
  console.error = (...words: unknown[]): void => {
    panic ??= /panicked at.*\n(.*)/.exec(String(words[0]))?.[1] ?? null;
    print(...words);
  };
}
