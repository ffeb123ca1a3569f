/** The line to the worker. Calls outlast it: after a breakdown they wait, and go to the next worker. */

import { type Remote, wrap } from "comlink";
import { type Breakdown, type Bulletin, type Fault, PLAIN } from "../messages";
import type { Lab } from "../worker/lab";
import { manage } from "./crew";

export interface Call {
  name: keyof Lab;
  args: unknown[];
  /** Whether it is part of a recovery, and so neither waits for one nor outlasts its worker. */
  isUrgent: boolean;
  resolve(result: unknown): void;
  reject(thrown: unknown): void;
}

interface Supervisor {
  /** Returns why the call is not to be made, if it is not. */
  onCall(call: Call): Fault | null;
  /** Whether a new worker is to go without threads. */
  isPlain(): boolean;
  onBulletin(bulletin: Bulletin): void;
  /** Calls wait until this settles. `culprit` is the one that the worker was busy with. */
  recover(breakdown: Breakdown, culprit: Call | undefined): Promise<void>;
}

type Methods = Record<keyof Lab, (...args: unknown[]) => Promise<unknown>>;

/** Threads that have not all answered by now never will. Their code has been fetched before this starts. */
const THREADS_PATIENCE_SECONDS = 10;

const unanswered = new Set<Call>();
let line: { worker: Worker; close(): void; methods: Methods } | null = null;
let supervisor: Supervisor | undefined;
let isRecovering = false;
let refusal: Fault | null = null;

export function supervise(own: Supervisor): void {
  supervisor = own;
}

/** For a browser that cannot run the solver at all. */
export function refuseCalls(fault: Fault): void {
  refusal = fault;
}

export function hasWorker(): boolean {
  return line !== null;
}

export function rejectCalls(thrown: unknown, isChosen: (call: Call) => boolean): void {
  for (const call of [...unanswered].filter(isChosen)) {
    unanswered.delete(call);
    call.reject(thrown);
  }
}

async function onBreakdown(breakdown: Breakdown): Promise<void> {
  line?.close();
  line = null;
  if (isRecovering) return rejectCalls(breakdown, ({ isUrgent }) => isUrgent);
  isRecovering = true;
  try {
    await supervisor?.recover(breakdown, [...unanswered][0]);
  } finally {
    isRecovering = false;
    for (const call of unanswered) send(call);
  }
}

function connect(): NonNullable<typeof line> {
  const name = supervisor?.isPlain() ? PLAIN : "";
  const worker = new Worker(new URL("../worker/index.ts", import.meta.url), { type: "module", name });
  const hang: Breakdown = { cause: "hang", detail: `no answer within ${THREADS_PATIENCE_SECONDS} s` };
  let deadline: number | undefined;
  const hear = (bulletin: Bulletin): void => {
    if (line?.worker !== worker) return;
    if (bulletin.threads) clearTimeout(deadline);
    if (bulletin.threads === "starting")
      deadline = window.setTimeout(hear, 1000 * THREADS_PATIENCE_SECONDS, { breakdown: hang });
    if (bulletin.breakdown) onBreakdown(bulletin.breakdown);
    else supervisor?.onBulletin(bulletin);
  };
  return { worker, close: manage(worker, hear), methods: wrap(worker) as unknown as Methods };
}

function send(call: Call): void {
  line ??= connect();
  line.methods[call.name](...call.args).then(
    (result) => unanswered.delete(call) && call.resolve(result),
    (thrown) => unanswered.delete(call) && call.reject(thrown),
  );
}

function remote(isUrgent: boolean): Remote<Lab> {
  const method =
    (name: keyof Lab) =>
    (...args: unknown[]): Promise<unknown> =>
      new Promise((resolve, reject) => {
        const call = { name, args, isUrgent, resolve, reject };
        const fault = refusal ?? (isRecovering ? null : supervisor?.onCall(call));
        if (fault) return reject(fault);
        unanswered.add(call);
        if (isUrgent || !isRecovering) send(call);
      });
  return new Proxy({} as Remote<Lab>, { get: (_, name) => method(name as keyof Lab) });
}

export const lab = remote(false);
export const urgentLab = remote(true);
