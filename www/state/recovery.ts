/** Brings a run back after the worker or its GPU has broken down, and says so. */

import { batch } from "@preact/signals";
import { short } from "../format";
import { type Breakdown, type Bulletin, type Fault, faultOf, type Pair, type Restraint } from "../types";
import { adopt, attempt, load } from "./actions";
import { interrupt, redraw } from "./playback";
import { type Call, rejectCalls, supervise, urgentLab } from "./solver";
import { dismiss, isPlaying, lab, type Notice, notify, panels, scene, task } from "./store";

/** The first breakdown gets a new worker and device, the second the CPU and less memory, and the third a message. */
const MOST_TRIES = 2;
/** Beyond this many, even holding the run paused is not tried. */
const MOST_STRIKES = 5;
/** A run that has lasted this long, and passed the place of its last breakdown, starts with a clean record. */
const FORGIVEN_MS = 60_000;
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
};

/** All that the worker has said of the current run. */
let kept: Bulletin = {};
let strikes = 0;
let last: { what: string; time: number; at: number; culprit?: Call } = { what: "", time: 0, at: 0 };
let isRestrained = false;

function say(tone: Notice["tone"], text: string, action?: Notice["action"]): void {
  notify({ topic: "recovery", tone, text, action });
}

function isOnGpu(): boolean {
  return kept.look?.engine.startsWith("WebGPU") ?? false;
}

function onBulletin(bulletin: Bulletin): void {
  kept = bulletin.origin ? bulletin : { ...kept, ...bulletin };
  if (!bulletin.origin) return;
  if (strikes > 0) say("info", `${last.what}. The run was started again on ${bulletin.engine}.`);
  else dismiss("recovery");
}

/** What the visitor asks for anew gets a fresh chance, with the GPU and all the memory. */
function onCall({ name }: Call): void {
  if (!REQUESTS.includes(name)) return;
  strikes = 0;
  if (isRestrained) attempt(lab.restrain({ isOnCpu: false, isFrugal: false }));
  isRestrained = false;
}

/** Opens the kept run in a new worker, runs it on to `target` if there is one, and says where it went on from. */
async function resume(restraint: Restraint, target: number | null): Promise<string | null> {
  const { origin, link, look, checkpoint, time = 0 } = kept;
  isRestrained = true;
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
  return `t = ${short(from)} on ${resumed.looks[0]?.engine}`;
}

function forgetRun(): void {
  kept = {};
  batch(() => {
    scene.value = null;
    panels.value = [];
  });
}

/** A smaller version of what failed. With no worker to ask, or a link that it refuses, there is only reloading. */
async function wayOut(link: string | undefined, culprit: Call | undefined): Promise<Notice["action"]> {
  const [first] = culprit?.args ?? [];
  const failed = culprit?.name === "load" ? (first as string) : link;
  if (culprit?.name === "openFile" || culprit?.name === "preview") return undefined;
  try {
    const lower = await urgentLab.lowered(failed ?? "", culprit?.name === "change" ? (first as Pair[]) : []);
    return lower ? { label: `Lower the resolution to ${lower.n}`, run: () => attempt(load(lower.link)) } : undefined;
  } catch {
    return { label: "Reload", run: () => location.reload() };
  }
}

async function giveUp(breakdown: Breakdown, culprit: Call | undefined, target: number): Promise<void> {
  // Particles from a file have no resolution to lower.
  const canLower = !kept.origin?.opened?.source || culprit?.name === "load";
  const { link } = kept;
  const isRunAtFault = !culprit || STEPPERS.includes(culprit.name);
  interrupt();
  const restraint = { isOnCpu: isRunAtFault && isOnGpu(), isFrugal: true };
  // A run that cannot even be held is given up too, and the message then names none.
  const held = strikes > MOST_STRIKES ? null : await resume(restraint, isRunAtFault ? null : target).catch(() => null);
  if (!held) forgetRun();
  const detail = breakdown.cause === "crash" ? ` (${breakdown.detail})` : "";
  const state = held ? (isRunAtFault ? ` The run is paused at ${held}.` : " The earlier run is kept.") : "";
  const message = `${CAUSES[breakdown.cause]}${detail}, and trying again did not help.${state}`;
  say("bad", message, canLower ? await wayOut(link, culprit) : undefined);
  rejectCalls({ kind: "told", message } satisfies Fault, () => true);
  if (held) attempt(redraw());
}

async function recover(first: Breakdown, culprit: Call | undefined): Promise<void> {
  // A run that is about to be replaced does not catch up, but is owed that if the replacement fails.
  const target = culprit && culprit === last.culprit ? last.time : (kept.time ?? 0);
  if (performance.now() - last.at > FORGIVEN_MS && target > last.time) strikes = 0;
  let breakdown = first;
  let isFrugal = false;
  while (++strikes <= MOST_TRIES) {
    const isLastTry = strikes === MOST_TRIES;
    isFrugal ||= isLastTry || breakdown.cause === "memory";
    try {
      const isOnCpu = isLastTry && (breakdown.cause.startsWith("gpu") || isOnGpu());
      const from = await resume({ isOnCpu, isFrugal }, culprit?.name === "load" ? null : target);
      last = { what: CAUSES[first.cause], time: target, at: performance.now(), culprit };
      if (from) say("info", `${last.what}. The run resumed from ${from}.`);
      if (from && !isPlaying.value) attempt(redraw());
      return;
    } catch (thrown) {
      // A refusal, as when no new device is to be had, leaves the first cause standing.
      if (typeof thrown === "object" && thrown && "cause" in thrown) breakdown = thrown as Breakdown;
      else breakdown = { ...breakdown, detail: faultOf(thrown).message };
      // On the CPU, the checkpoint itself may be what cannot be opened.
      if (!breakdown.cause.startsWith("gpu")) kept.checkpoint = undefined;
    }
  }
  await giveUp(breakdown, culprit, target);
  last = { what: CAUSES[first.cause], time: target, at: performance.now() };
}

export function startRecovering(): void {
  supervise({ onCall, onBulletin, recover });
}
