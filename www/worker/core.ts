/** Starts the Rust core: with threads in a page that can share memory, and else without. */

import type { Bulletin } from "../messages";
import * as plain from "../wasm/psiwave.js";
import plainUrl from "../wasm/psiwave_bg.wasm?url";
import threadedUrl from "../wasm/threaded/psiwave_bg.wasm?url";
import { wrapWebGpu } from "./webgpu";

/** Beyond this many, threads spend more on meeting than they save. */
const MOST_THREADS = 16;

export type { Analyst, Panel, Particles } from "../wasm/psiwave.js";
export let core: typeof plain = plain;

export interface Summons {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  /** Where to report a trap. The solver is blocked while it waits for its helpers, and cannot. */
  alarm: MessagePort;
}

/** Some browsers collect a worker that nothing refers to. */
const helpers: Worker[] = [];

function startHelper(summons: Summons): Promise<void> {
  const worker = new Worker(new URL("./helper.ts", import.meta.url), { type: "module" });
  helpers.push(worker);
  worker.postMessage(summons, [summons.alarm]);
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data === "ready" ? resolve() : reject(new Error(data)));
    worker.onerror = () => reject(new Error("a helper's code could not be fetched"));
  });
}

type Teller = (bulletin: Bulletin, transfer?: Transferable[]) => void;

async function startThreaded(count: number, tell: Teller): Promise<void> {
  tell({ threads: "fetching" });
  const [threaded, module] = await Promise.all([
    import("../wasm/threaded/psiwave.js"),
    fetch(threadedUrl).then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
  ]);
  tell({ threads: "starting" });
  const { memory } = await threaded.default({ module_or_path: module });
  const channels = Array.from({ length: count }, () => new MessageChannel());
  const alarms = channels.map(({ port2 }) => port2);
  tell({ alarms }, alarms);
  await Promise.all(channels.map(({ port1 }) => startHelper({ module, memory, alarm: port1 })));
  threaded.awaitHelpers(count);
  core = threaded as unknown as typeof plain;
  tell({ threads: "running" });
}

/** Threads need someone to `tell` how they fare. */
export async function startCore(tell?: Teller): Promise<void> {
  wrapWebGpu();
  const count = Math.min(navigator.hardwareConcurrency, MOST_THREADS) - 1;
  // With shared memory, Rust's futures are woken through `waitAsync`.
  if (tell && count > 0 && crossOriginIsolated && "waitAsync" in Atomics) {
    try {
      return await startThreaded(count, tell);
    } catch (thrown) {
      // Phones may refuse to reserve the memory. The footer shows how many threads there are.
      console.warn("Going on without threads:", thrown);
      for (const helper of helpers.splice(0)) helper.terminate();
      tell({ threads: "none" });
    }
  }
  await plain.default({ module_or_path: plainUrl });
}
