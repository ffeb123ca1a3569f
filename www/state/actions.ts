/** Changing the open case. One thing changes, all else stays, and it can be undone. */

import { isCosmetic, type Outcome, type Pair } from "../messages";
import { asksForPause, beginEntry } from "./address";
import { set } from "./held";
import { begin, prefersStillness } from "./opening";
import { play, redraw, runTo } from "./playback";
import {
  asGiven,
  control,
  dismiss,
  isFromCheckpoint,
  isMidway,
  isPlaying,
  lab,
  notify,
  scene,
  time,
  wait,
} from "./store";
import { attempt, forThisCase } from "./turns";
import { asItIs, keepForUndoing, takeLast } from "./undoing";
import { note, visit } from "./visit";

interface Manner {
  /** Changes that share one are undone together. */
  gesture?: unknown;
  /** Whether the picture is of a quantity that it has not shown before. */
  isNew?: boolean;
}

/** A stroke in this last share of a run gives it more time. */
const LATE = 0.1;

/** Shows what a change has made of the run. One that goes on does so from the time that it was at. */
async function show({ isFresh, hasGoneBack }: Outcome): Promise<void> {
  const [was, wasPlaying] = [time.value, isPlaying.value];
  set(asksForPause, false);
  if (isFresh) {
    await begin(() => true);
    return wasPlaying && !isPlaying.value && prefersStillness() ? play() : undefined;
  }
  dismiss("fault");
  const before = scene.value?.case.tEnd;
  if (hasGoneBack) await runTo(was);
  else await redraw();
  const end = scene.value?.case.tEnd ?? was;
  if (end !== before && was > end) await runTo(end);
  else if (hasGoneBack && wasPlaying && time.value === was) play();
}

async function refusable<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (thrown) {
    set(wait, null);
    // Controls go back to the values in force.
    set(scene, scene.value && { ...scene.value });
    throw thrown;
  }
}

/** Changes settings. The run goes on if they leave its result alone, and else starts again. */
export async function changeAs({ gesture, isNew }: Manner, ...changes: Pair[]): Promise<void> {
  const [only] = changes;
  if (only && changes.length === 1 && isMidway(control(only[0]))) return act(only.join(":"), [], gesture);
  const [earlier, hadPast] = [asItIs(), isFromCheckpoint.value];
  const isOfRun = changes.some(([key]) => !isCosmetic(control(key)) || key === "compare" || key === "sweep");
  const outcome = await refusable(lab.change(changes, isNew));
  const isKept = isOfRun && keepForUndoing(earlier, gesture);
  if (isKept || changes.some(([key]) => key === "lesson")) beginEntry();
  if (changes.some(([key]) => key === "t_end")) note({ firstEnd: null });
  await show(outcome);
  if (!hadPast || isFromCheckpoint.value) return;
  const text = "That cannot change in the middle of a run, so this has started again from the beginning.";
  notify({
    topic: "restart",
    tone: "info",
    text,
    action: { label: "Back to the checkpoint", run: () => attempt(undo()) },
  });
}

export function change(...changes: Pair[]): Promise<void> {
  return changeAs({}, ...changes);
}

/** Takes back the last change, or with a `gesture` only what that did. */
export async function undo(gesture?: unknown): Promise<void> {
  const earlier = takeLast(gesture);
  if (!earlier) return;
  const outcome = await refusable(lab.revert(earlier.place));
  set(visit, earlier.visit);
  await show(outcome);
}

/** Takes away every stroke, and the time that they were given. */
export function undoStrokes(): Promise<void> {
  return change(["then", "default"], ...(visit.value.firstEnd?.setting ?? []));
}

/** Does something to the run where it stands, and records it in the link. */
export async function act(action: string, stroke: number[] = [], gesture?: unknown): Promise<void> {
  const earlier = asItIs();
  await refusable(lab.act(action, stroke));
  keepForUndoing(earlier, gesture);
  set(asksForPause, false);
  if (!isPlaying.value) await redraw();
}

/** A dab of a brush. A run that has ended is given as long again, so that the dab can be seen to act. */
export async function dab(brush: string, stroke: number[], gesture: unknown): Promise<void> {
  const [end, start] = [scene.value?.case.tEnd ?? 0, scene.value?.looks[0]?.start ?? 0];
  const firstEnd = visit.value.firstEnd ?? { setting: asGiven(["t_end"]), time: end };
  const length = firstEnd.time - start;
  if (length <= 0 || time.value <= end - LATE * length) return act(brush, stroke, gesture);
  keepForUndoing(asItIs(), gesture);
  await forThisCase(lab.extend(end + length), async () => {
    note({ firstEnd });
    await forThisCase(act(brush, stroke, gesture), async () => {
      if (isPlaying.value) await redraw();
      else if (!prefersStillness()) play();
    });
  });
}
