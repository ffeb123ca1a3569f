/** One more thread for the solver, in the memory that it shares. */

import { type Bulletin, faultOf } from "../messages";
import init, { helpOut } from "../wasm/threaded/psiwave.js";
import type { Summons } from "./core";

addEventListener("message", async ({ data: { module, memory, alarm } }: MessageEvent<Summons>) => {
  try {
    await init({ module_or_path: module, memory });
  } catch (thrown) {
    return postMessage(faultOf(thrown).message);
  }
  postMessage("ready");
  try {
    helpOut();
  } catch (thrown) {
    alarm.postMessage({ breakdown: { cause: "crash", detail: faultOf(thrown).message } } satisfies Bulletin);
  }
});
