/** Brings a run back after the worker or its GPU has broken down, and says so. */

import { batch } from "@preact/signals";
import { inUnit } from "../format";
import { type Breakdown, type Bulletin, type Fault, faultOf, isOnGpu, type Pair, type Restraint } from "../messages";
import { adopt, attempt, load } from "./actions";
import { stepDown, type Uses } from "./ladder";
import { interrupt, redraw } from "./playback";
import { type Call, hasWorker, rejectCalls, supervise, urgentLab } from "./solver";
import { dismiss, gpuTrouble, isPlaying, lab, type Notice, notify, panels, scene, task, wait } from "./store";

/** How often a run that has been given up on is still held paused, before no more workers are started for it. */
const MOST_HOLDS = 2;
/** A run that has lasted this long, and passed the place of its last breakdown, starts with a clean record. */
const FORGIVEN_MS = 60_000;
const RELOAD = { label: "Reload", run: (): void => location.reload() };
const CATCHING_UP = "Catching up…";
/** Calls that the page never makes of its own accord, and so cannot repeat for ever. */
const REQUESTS: Call["name"][] = ["load", "change", "openFile", "preview", "dump", "series"];
const STEPPERS: Call["name"][] = ["play", "seek", "step"];
const CAUSES: Record<Breakdown["cause"], string> = {
  "gpu loss": "The GPU device was lost",
  "gpu fault": "The GPU failed",
  "gpu memory": "The GPU ran out of memory",
  memory: "The solver ran out of memory",
  crash: "The solver crashed",
  hang: "The solver's threads did not start",
};

/** All that the worker has said of the current run. */
let kept: Bulletin = {};
let uses: Uses = { gpu: false, threads: false };
let restraint: Restraint = { isOnCpu: false, isPlain: false, isFrugal: false };
/** Whether a new worker has been tried with nothing given up. */
let hasRetried = false;
/** Whether a breakdown was mended before there was a run to speak of. */
let isUntold = false;
let holds = 0;
/** Why there is no worker, once none can be kept. */
let defeat: Fault | null = null;
let last: { what: string; time: number; at: number; culprit?: Call } = { what: "", time: 0, at: 0 };

function say(tone: Notice["tone"], text: string, action?: Notice["action"]): void {
  notify({ topic: "recovery", tone, text, action });
}

function named({ cause, detail }: Breakdown): string {
  return ["crash", "gpu fault", "hang"].includes(cause) ? `${CAUSES[cause]} (${detail})` : CAUSES[cause];
}

function onBulletin({ threads, usesGpu, gpuRefusal, wait: waiting, ...bulletin }: Bulletin): void {
  if (threads) uses.threads = threads !== "none";
  uses.gpu = usesGpu ?? uses.gpu;
  if (gpuRefusal) gpuTrouble.value = gpuRefusal;
  if (waiting) wait.value = waiting;
  if (isOnGpu(bulletin.look)) gpuTrouble.value = null;
  kept = bulletin.origin ? bulletin : { ...kept, ...bulletin };
  if (!bulletin.origin) return;
  if (hasRetried || isUntold) say("info", `${last.what}. The run was started again on ${bulletin.engine}.`);
  else dismiss("recovery");
  isUntold = false;
}

/** What the visitor asks for anew gets a fresh chance, with the GPU and all the memory. Threads that failed stay off. */
function onCall({ name }: Call): Fault | null {
  if (!REQUESTS.includes(name)) return defeat;
  const wasRestrained = restraint.isOnCpu || restraint.isFrugal;
  [hasRetried, holds, defeat] = [false, 0, null];
  restraint = { ...restraint, isOnCpu: false, isFrugal: false };
  if (wasRestrained) attempt(lab.restrain(restraint));
  return null;
}

/** Opens the kept run in a new worker, runs it on to `target` if there is one, and says where it went on from. */
async function resume(target: number | null): Promise<string | null> {
  const { origin, link, look, checkpoint, time = 0 } = kept;
  await urgentLab.restrain(restraint);
  if (!origin || !link || !look) return null;
  const usable = checkpoint && checkpoint.time <= (target ?? time) ? checkpoint : undefined;
  const { scene: resumed, time: from } = await urgentLab.resume({ origin, link, look, checkpoint: usable });
  adopt(resumed);
  const earlierTask = task.value;
  task.value = CATCHING_UP;
  try {
    // Anything that the visitor asks for meanwhile clears the task.
    while (target !== null && task.value === CATCHING_UP && !(await urgentLab.seek(target)));
  } finally {
    if (task.value === CATCHING_UP) task.value = earlierTask;
  }
  return `t = ${inUnit(from, resumed.case.units.time)} on ${resumed.looks[0]?.engine}`;
}

function forgetRun(): void {
  kept = {};
  batch(() => {
    scene.value = null;
    panels.value = [];
  });
}

/** A smaller version of what failed. With a link that the worker refuses there is only reloading. */
async function wayOut(link: string | undefined, culprit: Call | undefined): Promise<Notice["action"]> {
  const [first] = culprit?.args ?? [];
  const failed = culprit?.name === "load" ? (first as string) : link;
  if (culprit?.name === "openFile" || culprit?.name === "preview") return undefined;
  try {
    const lower = await urgentLab.lowered(failed ?? "", culprit?.name === "change" ? (first as Pair[]) : []);
    return lower ? { label: `Lower the resolution to ${lower.n}`, run: () => attempt(load(lower.link)) } : undefined;
  } catch {
    return RELOAD;
  }
}

async function giveUp(breakdown: Breakdown, culprit: Call | undefined, target: number): Promise<void> {
  // Particles from a file have no resolution to lower.
  const canLower = !kept.origin?.opened?.source || culprit?.name === "load";
  const { link } = kept;
  const isRunAtFault = !culprit || STEPPERS.includes(culprit.name);
  interrupt();
  // An earlier run that did no wrong keeps its engine.
  restraint = { ...restraint, isOnCpu: restraint.isOnCpu && isRunAtFault, isFrugal: true };
  // A run that cannot even be held is given up too, and the message then names none.
  const mayHold = ++holds <= MOST_HOLDS;
  // This comes first, as reading the link that failed may break the worker again, and the held run with it.
  const action = canLower && (mayHold || hasWorker()) ? await wayOut(link, culprit) : undefined;
  const held = mayHold ? await resume(isRunAtFault ? null : target).catch(() => null) : null;
  if (!held) forgetRun();
  const state = held ? (isRunAtFault ? ` The run is paused at ${held}.` : " The earlier run is kept.") : "";
  const message = `${named(breakdown)}, and trying again did not help.${state}`;
  say("bad", message, hasWorker() ? action : RELOAD);
  const fault: Fault = { kind: "told", message };
  rejectCalls(fault, () => true);
  if (!hasWorker()) defeat = fault;
  else if (held) attempt(redraw());
}

/** The first breakdown gets a new worker and device, and each later one gives something up. */
function nextRestraint(breakdown: Breakdown, culprit: Call | undefined): Restraint | null {
  const isFrugal = restraint.isFrugal || breakdown.cause === "memory";
  const isFirst = !hasRetried && breakdown.cause !== "hang";
  hasRetried = true;
  if (isFirst) return { ...restraint, isFrugal };
  const isOpening = !kept.look || (culprit && REQUESTS.includes(culprit.name));
  const gpu = isOnGpu(kept.look) || breakdown.cause.startsWith("gpu") || Boolean(isOpening && uses.gpu);
  return stepDown({ ...restraint, isFrugal }, breakdown, { ...uses, gpu });
}

async function recover(first: Breakdown, culprit: Call | undefined): Promise<void> {
  // A run that is about to be replaced does not catch up, but is owed that if the replacement fails.
  const target = culprit && culprit === last.culprit ? last.time : (kept.time ?? 0);
  if (performance.now() - last.at > FORGIVEN_MS && target > last.time) [hasRetried, holds] = [false, 0];
  // A crash that one new worker mends needs no more words.
  const isMendedAtOnce = !hasRetried && first.cause === "crash";
  let [breakdown, tries] = [first, 0];
  wait.value = null;
  for (let next = nextRestraint(first, culprit); next; next = nextRestraint(breakdown, culprit)) {
    if (next.isOnCpu && !restraint.isOnCpu) gpuTrouble.value = named(breakdown);
    [restraint, uses] = [next, { ...uses, threads: uses.threads && !next.isPlain }];
    try {
      const what = isMendedAtOnce && ++tries === 1 ? CAUSES.crash : named(breakdown);
      const from = await resume(culprit?.name === "load" ? null : target);
      last = { what, time: target, at: performance.now(), culprit };
      isUntold = !from;
      if (from) say("info", `${what}. The run resumed from ${from}.`);
      if (from && !isPlaying.value) attempt(redraw());
      return;
    } catch (thrown) {
      // A refusal, as when no new device is to be had, leaves the first cause standing.
      if (typeof thrown === "object" && thrown && "cause" in thrown) breakdown = thrown as Breakdown;
      else if (!breakdown.cause.startsWith("gpu")) breakdown = { ...breakdown, detail: faultOf(thrown).message };
      // With neither the GPU nor threads to blame, the checkpoint itself may be what cannot be opened.
      if (!breakdown.cause.startsWith("gpu") && !uses.threads) kept.checkpoint = undefined;
    }
  }
  await giveUp(breakdown, culprit, target);
  last = { what: named(breakdown), time: target, at: performance.now() };
}

export function startRecovering(): void {
  supervise({ onCall, onBulletin, recover, isPlain: () => restraint.isPlain });
}
