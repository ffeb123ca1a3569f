/** What the buttons under the picture do. */

import { pause, play, redraw, runTo, stepOnce } from "./playback";
import { control, isPlaying, lab, panels, scene, task, time } from "./store";

/** A file ends where it starts. It gets its problem's usual length, or else the time that a wave takes to cross it. */
async function giveTime(): Promise<void> {
  const [look, current] = [scene.value?.looks[0], scene.value];
  if (!look || !current || current.case.tEnd > look.start) return;
  const usual = current.needsFile ? 0 : Number(control("t_end")?.default) / current.case.timeFactor;
  await lab.extend(look.start + (usual || Number(look.crossingTime.toPrecision(2))));
  await redraw();
}

export async function restart(): Promise<void> {
  await giveTime();
  if (await runTo(0)) play();
}

/** Play at the end of a run means play it again. */
export async function playOn(): Promise<void> {
  const hasStopped =
    time.value >= (scene.value?.case.tEnd ?? 0) || panels.value.every(({ progress }) => progress.unstable);
  if (hasStopped) await restart();
  else play();
}

export function toggle(): Promise<void> {
  return isPlaying.value || task.value ? pause() : playOn();
}

export async function step(): Promise<void> {
  await giveTime();
  await stepOnce();
}
