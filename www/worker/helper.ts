/** One more thread for the solver, in the memory that it shares. */

import { type Bulletin, faultOf, type Summons } from "../messages";
import init, { helpOut } from "../wasm/threaded/psiwave.js";

addEventListener("message", async ({ data: { module, memory } }: MessageEvent<Pick<Summons, "module" | "memory">>) => {
  try {
    await init({ module_or_path: module, memory });
  } catch (thrown) {
    return postMessage(faultOf(thrown).message);
  }
  postMessage("ready");
  try {
    helpOut();
  } catch (thrown) {
    // The solver is blocked while it waits for its helpers, and could not report this.
    postMessage({ breakdown: { cause: "crash", detail: faultOf(thrown).message } } satisfies Bulletin);
  }
});
