/** Tells a refusal, after which the worker goes on, from a breakdown, after which the page replaces it. */

import { type Breakdown, faultOf } from "../messages";
import { tell } from "./keeper";
import { canvasFault } from "./webgpu";

/** Rust prints why it panics, and then traps with no more than "unreachable". */
let panic: string | null = null;

function gpuCauseOf(message: string): Breakdown["cause"] {
  if (/out.?of.?(device.?)?memory/i.test(message)) return "gpu memory";
  // A lost device may refuse a read-back before it says that it is lost.
  return /^the GPU( device was lost|'s results could not be read)/.test(message) ? "gpu loss" : "gpu fault";
}

function breakdownOf(thrown: unknown): Breakdown | null {
  const { kind, message } = faultOf(thrown);
  if (kind !== "engine") return null;
  const detail = panic ?? canvasFault ?? message;
  if (message.startsWith("the GPU"))
    return { cause: gpuCauseOf(message), detail: detail.replace(/^the GPU failed: /, "") };
  if (!(thrown instanceof Error)) return null;
  // Every browser names the interface, such as GPUCanvasContext, whose method has thrown.
  if (/\bGPU[A-Z]/.test(detail)) return { cause: gpuCauseOf(detail), detail };
  // Rust aborts without a word when its memory cannot grow.
  const isMemory = thrown instanceof WebAssembly.RuntimeError ? /unreachable/i : /alloc|out of memory/i;
  return { cause: !panic && isMemory.test(message) ? "memory" : "crash", detail };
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
