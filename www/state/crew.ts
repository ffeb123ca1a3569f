/** A worker and its helper threads. The page starts those, as Firefox now and then never starts a worker's own worker. */

import type { Bulletin, Summons } from "../messages";

/** Passes on the bulletins of a worker and of its helpers, and returns a function that ends them all. */
export function manage(worker: Worker, hear: (bulletin: Bulletin) => void): () => void {
  const helpers: Worker[] = [];
  const dismissHelpers = (): void => {
    for (const helper of helpers.splice(0)) helper.terminate();
  };
  const startHelper = ({ module, memory }: Summons): Promise<void> =>
    new Promise((resolve, reject) => {
      const helper = new Worker(new URL("../worker/helper.ts", import.meta.url), { type: "module" });
      helpers.push(helper);
      helper.onmessage = ({ data }: MessageEvent<string | Bulletin>) => {
        if (typeof data !== "string") hear(data);
        else if (data === "ready") resolve();
        else reject(data);
      };
      helper.onerror = (event) => {
        event.preventDefault();
        reject("a helper's code could not be fetched");
      };
      helper.postMessage({ module, memory });
    });
  const answer = (summons: Summons): void => {
    Promise.all(Array.from({ length: summons.count }, () => startHelper(summons))).then(
      () => summons.reply.postMessage(null),
      (reason) => summons.reply.postMessage(String(reason)),
    );
  };
  worker.onmessage = ({ data }: MessageEvent<Bulletin>) => {
    if (data.threads === "none") dismissHelpers();
    if (data.summons) answer(data.summons);
    // Comlink's own messages have an id.
    else if (!("id" in data)) hear(data);
  };
  worker.onerror = (event) => {
    event.preventDefault();
    hear({ breakdown: { cause: "crash", detail: event.message || "its code could not be fetched" } });
  };
  return () => {
    worker.onmessage = null;
    worker.terminate();
    dismissHelpers();
  };
}
