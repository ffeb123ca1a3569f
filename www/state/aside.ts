/** Starts the worker that works beside the run. */

import { type Remote, wrap } from "comlink";
import type { Aside } from "../worker/aside";
import { manage } from "./crew";

export interface AsideLine {
  aside: Remote<Aside>;
  close(): void;
}

export function openAside(onCrash: (message: string) => void): AsideLine {
  const worker = new Worker(new URL("../worker/aside.ts", import.meta.url), { type: "module" });
  const close = manage(worker, ({ breakdown }) => breakdown && onCrash(breakdown.detail));
  return { aside: wrap(worker), close };
}
