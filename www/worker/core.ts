/** Starts the Rust core: with threads in a page that can share memory, and else without. */

import type { Bulletin } from "../messages";
import * as plain from "../wasm/psiwave.js";
import plainUrl from "../wasm/psiwave_bg.wasm?url";
// Fetched later, this would import the worker's own script, and WebKit would run that a second time.
import * as threaded from "../wasm/threaded/psiwave.js";
import threadedUrl from "../wasm/threaded/psiwave_bg.wasm?url";
import { leaveOutUnknownLimits } from "./webgpu";

/** Beyond this many, threads spend more on synchronising than they save. */
const MOST_THREADS = 16;

export type { Analyst, Panel, Particles } from "../wasm/psiwave.js";
export let core: typeof plain = plain;

type Teller = (bulletin: Bulletin, transfer?: Transferable[]) => void;

async function startThreaded(count: number, tell: Teller): Promise<void> {
  tell({ threads: "fetching" });
  const module = await WebAssembly.compile(await (await fetch(threadedUrl)).arrayBuffer());
  tell({ threads: "starting" });
  const { memory } = await threaded.default({ module_or_path: module });
  const { port1, port2: reply } = new MessageChannel();
  tell({ summons: { module, memory, count, reply } }, [reply]);
  await new Promise<void>((resolve, reject) => {
    port1.onmessage = ({ data }) => (data === null ? resolve() : reject(new Error(data)));
  });
  threaded.awaitHelpers(count);
  core = threaded as unknown as typeof plain;
  tell({ threads: "running" });
}

/** Threads need someone to `tell`, who starts them and hears how they fare. */
export async function startCore(tell?: Teller): Promise<void> {
  leaveOutUnknownLimits();
  const count = Math.min(navigator.hardwareConcurrency, MOST_THREADS) - 1;
  // With shared memory, Rust's futures are woken through `waitAsync`.
  if (tell && count > 0 && crossOriginIsolated && "waitAsync" in Atomics) {
    try {
      return await startThreaded(count, tell);
    } catch (thrown) {
      // Phones may refuse to reserve the memory. The footer shows how many threads there are.
      console.warn("Going on without threads:", thrown);
      tell({ threads: "none" });
    }
  }
  await plain.default({ module_or_path: plainUrl });
}
