/** Tells a refusal, after which the worker goes on, from a breakdown, after which the page replaces it. */

import { type Breakdown, faultOf } from "../types";
import { tell } from "./keeper";

let hasPanicked = false;

function causeOf(thrown: unknown): Breakdown["cause"] | null {
  const { kind, message } = faultOf(thrown);
  if (kind !== "engine") return null;
  if (message.startsWith("the GPU")) {
    if (/out.?of.?(device.?)?memory/i.test(message)) return "gpu memory";
    return message.startsWith("the GPU failed") ? "gpu fault" : "gpu loss";
  }
  // Rust aborts without a word when its memory cannot grow, and prints its reason for any other abort.
  if (thrown instanceof WebAssembly.RuntimeError)
    return !hasPanicked && /unreachable/i.test(message) ? "memory" : "crash";
  if (thrown instanceof Error) return /alloc|out of memory/i.test(message) ? "memory" : "crash";
  return null;
}

/** Throws a refusal on to the caller. After a breakdown it never settles, so that no call touches a broken heap. */
export function stallOrThrow(thrown: unknown): Promise<never> {
  const cause = causeOf(thrown);
  if (!cause) throw thrown;
  tell({ breakdown: { cause, detail: faultOf(thrown).message } });
  return new Promise(() => undefined);
}

/** A trap inside a Rust future rejects nothing: it surfaces here, and its call would wait for ever. */
export function watchForTraps(): void {
  const report = (event: Event, thrown: unknown): void => {
    event.preventDefault();
    tell({ breakdown: { cause: causeOf(thrown) ?? "crash", detail: faultOf(thrown).message } });
  };
  addEventListener("error", (event) => report(event, event.error ?? event.message));
  addEventListener("unhandledrejection", (event) => report(event, event.reason));
  const print = console.error;
  console.error = (...words: unknown[]): void => {
    hasPanicked ||= String(words[0]).includes("panicked at");
    print(...words);
  };
}
