/** Brings a run back after the worker or its GPU has broken down, as `mending.ts` decides. */

import { batch } from "@preact/signals";
import { type Breakdown, type Bulletin, faultOf, isOnGpu, type Pair } from "../messages";
import { set } from "./held";
import { type Culprit, type Event, next, type Order, REQUESTS, UNBROKEN } from "./mending";
import { load } from "./opening";
import { interrupt, redraw } from "./playback";
import { hasWorker, rejectCalls, supervise, urgentLab } from "./solver";
import { dismiss, gpuTrouble, isPlaying, lab, type Notice, notify, panels, scene, task, wait } from "./store";
import { attempt } from "./turns";

const RELOAD = { label: "Reload", run: (): void => location.reload() };
const CATCHING_UP = "Catching up…";

let state = UNBROKEN;

/** Opens the kept run in a new worker, runs it on to `target` if there is one, and says where it went on from. */
async function resume(target: number | null): Promise<string | null> {
  const { origin, link, look, checkpoint, time = 0 } = state.kept;
  await urgentLab.restrain(state.restraint);
  if (!origin || !link || !look) return null;
  const usable = checkpoint && checkpoint.time <= (target ?? time) ? checkpoint : undefined;
  const from = await urgentLab.resume({ origin, link, look, checkpoint: usable });
  const earlierTask = task.value;
  set(task, CATCHING_UP);
  try {
    // Anything that the visitor asks for meanwhile clears the task.
    while (target !== null && task.value === CATCHING_UP && !(await urgentLab.seek(target)));
  } finally {
    if (task.value === CATCHING_UP) set(task, earlierTask);
  }
  return from;
}

async function tryToResume(target: number | null): Promise<Event> {
  try {
    const from = await resume(target);
    if (from && !isPlaying.value) attempt(redraw());
    return { is: "resumed", from, now: performance.now() };
  } catch (thrown) {
    const isBreakdown = typeof thrown === "object" && thrown !== null && "detail" in thrown;
    return isBreakdown
      ? { is: "broken again", breakdown: thrown as Breakdown }
      : { is: "refused", message: faultOf(thrown).message };
  }
}

/** A smaller version of what failed. With a link that the worker refuses there is only reloading. */
async function wayOut(culprit: Culprit | undefined): Promise<Notice["action"]> {
  const [[first] = [], { link = "", origin }] = [culprit?.args, state.kept];
  // Particles from a file have no resolution to lower.
  if (["openFile", "preview"].includes(culprit?.name ?? "") || (origin?.opened?.source && culprit?.name !== "load"))
    return undefined;
  try {
    const failed = culprit?.name === "load" ? (first as string) : link;
    const lower = await urgentLab.lowered(failed, culprit?.name === "change" ? (first as Pair[]) : []);
    return lower ? { label: `Lower the resolution to ${lower.n}`, run: () => attempt(load(lower.link)) } : undefined;
  } catch {
    return RELOAD;
  }
}

async function hold({ target, mayHold, culprit }: Order & { to: "hold" }): Promise<void> {
  interrupt();
  // This comes first, as reading the link that failed may break the worker again, and the held run with it.
  const action = mayHold || hasWorker() ? await wayOut(culprit) : undefined;
  const from = mayHold ? await resume(target).catch(() => null) : null;
  if (!from) {
    batch(() => {
      set(scene, null);
      set(panels, []);
    });
  }
  await handle({ is: "held", from, hasWorker: hasWorker(), now: performance.now() }, hasWorker() ? action : RELOAD);
  if (from && hasWorker()) attempt(redraw());
}

/** Orders that need no waiting are carried out at once. `action` goes with the notice of any defeat. */
async function handle(event: Event, action?: Notice["action"]): Promise<void> {
  const [after, orders] = next(state, event);
  state = after;
  for (const order of orders) {
    if (order.to === "say") notify({ topic: "recovery", tone: "info", text: order.text });
    else if (order.to === "hush") dismiss("recovery");
    else if (order.to === "restrain") attempt(lab.restrain(state.restraint));
    else if (order.to === "blame the GPU") set(gpuTrouble, order.reason);
    else if (order.to === "resume") await handle(await tryToResume(order.target));
    else if (order.to === "hold") await hold(order);
    else {
      notify({ topic: "recovery", tone: "bad", text: order.fault.message, action });
      rejectCalls(order.fault, () => true);
    }
  }
}

function onBulletin(bulletin: Bulletin): void {
  if (bulletin.wait) set(wait, bulletin.wait);
  if (isOnGpu(bulletin.look)) set(gpuTrouble, null);
  handle({ is: "bulletin", bulletin });
}

export function startRecovering(): void {
  supervise({
    onBulletin,
    isPlain: () => state.restraint.isPlain,
    onCall({ name }) {
      if (REQUESTS.includes(name)) handle({ is: "request" });
      return state.defeat;
    },
    recover(breakdown, culprit) {
      set(wait, null);
      return handle({ is: "breakdown", breakdown, culprit, now: performance.now() });
    },
  });
}
