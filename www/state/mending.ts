/** What to do after a breakdown, as a pure state machine. `recovery.ts` feeds it events and carries out its orders. */

import { type Breakdown, type Bulletin, type Fault, isOnGpu, type Restraint } from "../messages";

/** The call that the worker was busy with. */
export interface Culprit {
  name: string;
  args: unknown[];
}

/** What the broken worker was using. */
export interface Uses {
  gpu: boolean;
  threads: boolean;
}

interface Trouble {
  breakdown: Breakdown;
  culprit: Culprit | undefined;
  /** The time that the run stood at. */
  time: number;
  /** A crash that one new worker mends needs no more words. */
  isSlight: boolean;
}

export interface Mending {
  /** All that the worker has said of the current run. */
  kept: Bulletin;
  uses: Uses;
  restraint: Restraint;
  /** Whether a new worker has been tried with nothing given up. */
  hasRetried: boolean;
  /** Whether a breakdown was mended before there was a run to speak of. */
  isUntold: boolean;
  /** How often a run has been given up on. */
  holds: number;
  /** Why there is no worker, once none can be kept. */
  defeat: Fault | null;
  /** The breakdown that is being mended. */
  trouble: Trouble | null;
  /** The one before: what it was called, the run's time, and the wall clock's. */
  last: { what: string; time: number; at: number; culprit?: Culprit };
}

/** `from` says where a run went on from, if there is one. */
export type Event =
  | { is: "bulletin"; bulletin: Bulletin }
  | { is: "request" }
  | { is: "breakdown"; breakdown: Breakdown; culprit: Culprit | undefined; now: number }
  | { is: "resumed"; from: string | null; now: number }
  | { is: "broken again"; breakdown: Breakdown }
  | { is: "refused"; message: string }
  | { is: "held"; from: string | null; hasWorker: boolean; now: number };

/** `target` is the time to catch up to, if any. */
export type Order =
  | { to: "say"; text: string }
  | { to: "hush" }
  | { to: "restrain" }
  | { to: "blame the GPU"; reason: string }
  | { to: "resume"; target: number | null }
  | { to: "hold"; target: number | null; mayHold: boolean; culprit: Culprit | undefined }
  | { to: "give up"; fault: Fault };

type Turn = [Mending, Order[]];

/** How often a run that has been given up on is still held paused, before no more workers are started for it. */
const MOST_HOLDS = 2;
/** A run that has lasted this long, and passed the place of its last breakdown, starts with a clean record. */
const FORGIVEN_MS = 60_000;
/** Calls that the page never makes of its own accord, and so cannot repeat for ever. */
export const REQUESTS = ["pairsOf", "load", "change", "revert", "openFile", "preview", "dump", "zip"];
const STEPPERS = ["play", "seek", "approach", "step"];
const CAUSES: Record<Breakdown["cause"], string> = {
  "gpu loss": "The GPU device was lost",
  "gpu fault": "The GPU failed",
  "gpu memory": "The GPU ran out of memory",
  memory: "The solver ran out of memory",
  crash: "The solver crashed",
  hang: "The solver's threads did not start",
};

export const UNBROKEN: Mending = {
  kept: {},
  uses: { gpu: false, threads: false },
  restraint: { isOnCpu: false, isPlain: false, isFrugal: false },
  hasRetried: false,
  isUntold: false,
  holds: 0,
  defeat: null,
  trouble: null,
  last: { what: "", time: 0, at: 0 },
};

const isOfGpu = ({ cause }: Breakdown): boolean => ["gpu loss", "gpu fault", "gpu memory"].includes(cause);
const isRunAtFault = ({ culprit }: Trouble): boolean => !culprit || STEPPERS.includes(culprit.name);

function named({ cause, detail }: Breakdown): string {
  return ["crash", "gpu fault", "hang"].includes(cause) ? `${CAUSES[cause]} (${detail})` : CAUSES[cause];
}

/** The next thing to do without, if any is left: the GPU, threads, and at last the memory for scrubbing. */
export function stepDown(from: Restraint, breakdown: Breakdown, uses: Uses): Restraint | null {
  const [hasGpu, hasThreads] = [uses.gpu && !from.isOnCpu, uses.threads && !from.isPlain];
  // A GPU is worth more than threads, so it goes first only if it is the one to blame.
  if (hasGpu && (isOfGpu(breakdown) || !hasThreads)) return { ...from, isOnCpu: true };
  if (hasThreads) return { ...from, isPlain: true };
  return from.isFrugal ? null : { ...from, isFrugal: true };
}

/** The first breakdown gets a new worker and device, and each later one gives something up. */
function nextRestraint(
  { restraint, hasRetried, kept, uses }: Mending,
  { breakdown, culprit }: Trouble,
): Restraint | null {
  const sparing = { ...restraint, isFrugal: restraint.isFrugal || breakdown.cause === "memory" };
  if (!hasRetried && breakdown.cause !== "hang") return sparing;
  const isOpening = !kept.look || REQUESTS.includes(culprit?.name ?? "");
  return stepDown(sparing, breakdown, {
    ...uses,
    gpu: isOnGpu(kept.look) || isOfGpu(breakdown) || (isOpening && uses.gpu),
  });
}

function tryNext(state: Mending, trouble: Trouble): Turn {
  const [restraint, { culprit, breakdown, time }] = [nextRestraint(state, trouble), trouble];
  const trying = { ...state, trouble, hasRetried: true };
  if (!restraint) {
    // An earlier run that did no wrong keeps its engine.
    const sparing = { ...state.restraint, isOnCpu: state.restraint.isOnCpu && isRunAtFault(trouble), isFrugal: true };
    const hold: Order = {
      to: "hold",
      target: isRunAtFault(trouble) ? null : time,
      mayHold: state.holds < MOST_HOLDS,
      culprit,
    };
    return [{ ...trying, restraint: sparing, holds: state.holds + 1 }, [hold]];
  }
  const uses = { ...state.uses, threads: state.uses.threads && !restraint.isPlain };
  const blame: Order[] =
    restraint.isOnCpu && !state.restraint.isOnCpu ? [{ to: "blame the GPU", reason: named(breakdown) }] : [];
  // A run that is about to be replaced does not catch up.
  return [{ ...trying, restraint, uses }, [...blame, { to: "resume", target: culprit?.name === "load" ? null : time }]];
}

function afterBulletin(state: Mending, { threads, usesGpu, wait, ...ofRun }: Bulletin): Turn {
  const uses = { gpu: usesGpu ?? state.uses.gpu, threads: threads ? threads !== "none" : state.uses.threads };
  if (!ofRun.origin) return [{ ...state, uses, kept: { ...state.kept, ...ofRun } }, []];
  const text = `${state.last.what}. The run was started again on ${ofRun.engine}.`;
  const order: Order = state.hasRetried || state.isUntold ? { to: "say", text } : { to: "hush" };
  return [{ ...state, uses, kept: ofRun, isUntold: false }, [order]];
}

/** What the visitor asks for anew gets a fresh chance, with the GPU and all the memory. Threads that failed stay off. */
function afterRequest(state: Mending): Turn {
  const restraint = { ...state.restraint, isOnCpu: false, isFrugal: false };
  const wasRestrained = state.restraint.isOnCpu || state.restraint.isFrugal;
  return [
    { ...state, restraint, hasRetried: false, holds: 0, defeat: null },
    wasRestrained ? [{ to: "restrain" }] : [],
  ];
}

function afterBreakdown(state: Mending, breakdown: Breakdown, culprit: Culprit | undefined, now: number): Turn {
  const { last, kept } = state;
  // A run that was to be replaced is still owed its catching up, if the replacement fails.
  const time = culprit && culprit === last.culprit ? last.time : (kept.time ?? 0);
  const record = now - last.at > FORGIVEN_MS && time > last.time ? { ...state, hasRetried: false, holds: 0 } : state;
  return tryNext(record, { breakdown, culprit, time, isSlight: !record.hasRetried && breakdown.cause === "crash" });
}

function afterFailure(state: Mending, trouble: Trouble, breakdown: Breakdown): Turn {
  // With neither the GPU nor threads to blame, the checkpoint itself may be what cannot be opened.
  const kept = isOfGpu(breakdown) || state.uses.threads ? state.kept : { ...state.kept, checkpoint: undefined };
  return tryNext({ ...state, kept }, { ...trouble, breakdown, isSlight: false });
}

function afterResuming(state: Mending, trouble: Trouble, from: string | null, at: number): Turn {
  const what = trouble.isSlight ? CAUSES.crash : named(trouble.breakdown);
  const last = { what, time: trouble.time, at, culprit: trouble.culprit };
  const orders: Order[] = from ? [{ to: "say", text: `${what}. The run resumed from ${from}.` }] : [];
  return [{ ...state, trouble: null, last, isUntold: !from }, orders];
}

function afterHolding(state: Mending, trouble: Trouble, from: string | null, hasWorker: boolean, at: number): Turn {
  const what = named(trouble.breakdown);
  const run = from ? (isRunAtFault(trouble) ? ` The run is paused at ${from}.` : " The earlier run is kept.") : "";
  const fault: Fault = { kind: "told", message: `${what}, and trying again did not help.${run}` };
  const [kept, defeat, last] = [from ? state.kept : {}, hasWorker ? null : fault, { what, time: trouble.time, at }];
  return [{ ...state, trouble: null, kept, defeat, last }, [{ to: "give up", fault }]];
}

export function next(state: Mending, event: Event): Turn {
  const { trouble } = state;
  if (event.is === "bulletin") return afterBulletin(state, event.bulletin);
  if (event.is === "request") return afterRequest(state);
  if (event.is === "breakdown") return afterBreakdown(state, event.breakdown, event.culprit, event.now);
  if (!trouble) return [state, []];
  if (event.is === "resumed") return afterResuming(state, trouble, event.from, event.now);
  if (event.is === "held") return afterHolding(state, trouble, event.from, event.hasWorker, event.now);
  if (event.is === "broken again") return afterFailure(state, trouble, event.breakdown);
  // A refusal, as when no new device is to be had, leaves the first cause standing.
  const { breakdown } = trouble;
  return afterFailure(state, trouble, isOfGpu(breakdown) ? breakdown : { ...breakdown, detail: event.message });
}
