/** Starts the worker that works beside the run. */

import { type Remote, wrap } from "comlink";
import type { Aside } from "../worker/aside";

export interface AsideLine {
  aside: Remote<Aside>;
  close(): void;
}

export function openAside(onCrash: (message: string) => void): AsideLine {
  const worker = new Worker(new URL("../worker/aside.ts", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    onCrash(event.message || "its code could not be fetched");
  });
  return { aside: wrap(worker), close: () => worker.terminate() };
}
