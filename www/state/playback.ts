/** Asks the worker for frames: at the screen's pace when playing, and flat out when seeking. */

import { batch, effect } from "@preact/signals";
import { type Fault, type Frame, faultOf, isOnGpu } from "../messages";
import { set } from "./held";
import {
  difference,
  histories,
  isInView,
  isPlaying,
  lab,
  notify,
  panels,
  picturePixels,
  scene,
  setting,
  task,
  time,
  wait,
} from "./store";

/** A longer gap between frames is the tab having slept, not time to make up. */
const LONGEST_FRAME_SECONDS = 0.5;
/** Beyond this, a frame is more likely compiling shaders than stepping. */
const LONGEST_OVERRUN_SECONDS = 1.5;
const PICTURE_INTERVAL_MS = 400;
export const NEEDS_HTTPS = "WebGPU needs HTTPS or localhost, and this page came over plain HTTP";

/** Counts what the visitor has asked for. A loop ends when a later wish has replaced its own. */
let wish = 0;
let lastPlayed: Promise<unknown> = Promise.resolve();
let onFrame: (frame: Frame, seconds: number) => void = () => undefined;

export function watchFrames(watcher: typeof onFrame): void {
  onFrame = watcher;
}

/** A fault's message, with the cause that only the page can know. */
export function explained(fault: Fault): string {
  return !isSecureContext && fault.kind === "no gpu" ? `${fault.message}. ${NEEDS_HTTPS}.` : fault.message;
}

export function report(thrown: unknown): void {
  const fault = faultOf(thrown);
  if (fault.kind !== "told") notify({ topic: "fault", tone: "bad", text: explained(fault) });
}

function rowsOf(numbers: Float64Array, width: number): number[][] {
  return Array.from({ length: numbers.length / width }, (_, row) => [
    ...numbers.subarray(row * width, (row + 1) * width),
  ]);
}

function show(frame: Frame, seconds = 0): void {
  const width = (frame.scene ?? scene.value)?.columns.length;
  if (frame.panels.length === 0) set(time, frame.time);
  else if (width) {
    const shown = [...panels.value, difference.value];
    batch(() => {
      set(scene, frame.scene ?? scene.value);
      set(time, frame.time);
      set(wait, null);
      set(panels, frame.panels);
      set(difference, frame.difference);
      set(
        histories,
        frame.panels.map(({ firstRow, rows, present }, index) => [
          ...(histories.value[index] ?? []).slice(0, firstRow),
          ...rowsOf(rows, width),
          ...rowsOf(present ?? new Float64Array(), width),
        ]),
      );
    });
    for (const panel of shown) panel?.picture?.close();
  }
  onFrame(frame, seconds);
}

let drawing: Promise<unknown> = Promise.resolve();

export function redraw(): Promise<void> {
  const shown = lab.frame(isPlaying.value, picturePixels.value).then(show);
  drawing = shown.catch(() => undefined);
  return shown;
}

/** Settles once the latest picture that was asked for is on show. */
export function drawn(): Promise<unknown> {
  return drawing;
}

/** A GPU draws at the screen's own resolution, so a picture at rest is drawn again when its size changes. */
export function resize(pixels: number): void {
  if (pixels === picturePixels.value || pixels === 0) return;
  set(picturePixels, pixels);
  const isAtRest = !isPlaying.value && !task.value;
  if (isAtRest && isOnGpu(scene.value?.looks[0])) redraw().catch(report);
}

/** Ends whatever loop is running, without drawing. */
export function interrupt(): number {
  set(isPlaying, false);
  set(task, null);
  return ++wish;
}

/** Whether nothing has been asked for since `interrupt` gave this number. */
export function isLatest(own: number): boolean {
  return own === wish;
}

/** Holds playback while the run is replaced, or a late frame would step the new one. A failure lets it go on. */
export async function replacing<T>(work: () => Promise<T>): Promise<T> {
  const [wasPlaying, own] = [isPlaying.value, interrupt()];
  try {
    return await work();
  } catch (thrown) {
    set(wait, null);
    if (wasPlaying && isLatest(own)) play();
    throw thrown;
  }
}

function nextScreenFrame(): Promise<number> {
  return new Promise((resolve) => requestAnimationFrame(resolve));
}

function backInView(): Promise<void> {
  return new Promise((resolve) => {
    const stop = effect(() => {
      if (isInView.value) queueMicrotask(() => [stop(), resolve()]);
    });
  });
}

async function playLoop(own: number): Promise<void> {
  let last = performance.now();
  while (own === wish) {
    if (!isInView.value) await backInView();
    await nextScreenFrame();
    if (own !== wish) return;
    const now = performance.now();
    const seconds = Math.min((now - last) / 1000, LONGEST_FRAME_SECONDS);
    last = now;
    const playing = lab.play(seconds * Number(setting("speed")), picturePixels.value);
    lastPlayed = playing.catch(() => undefined);
    const frame = await playing;
    performance.measure("drawing", { start: now, duration: frame.drawingMs });
    performance.clearMeasures("drawing");
    // A frame that overran counts for the time it took, or the slowest machines would be the last to be noticed.
    const spent = Math.max(seconds, Math.min((performance.now() - now) / 1000, LONGEST_OVERRUN_SECONDS));
    show({ ...frame, pace: spent > 0 ? (frame.pace * seconds) / spent : frame.pace }, spent);
    if (frame.hasEnded && own === wish) {
      const hasLength = frame.time > (scene.value?.looks[0]?.start ?? 0);
      const canLoop = setting("loop") === "1" && hasLength && frame.panels.some(({ progress }) => !progress.unstable);
      if (canLoop) while (!(await lab.seek(0)));
      else interrupt();
    }
  }
}

export function play(): void {
  const own = interrupt();
  set(isPlaying, true);
  playLoop(own).catch((thrown) => {
    if (own === wish) interrupt();
    report(thrown);
  });
}

/** A GPU has stopped with its last frame. The exact time and the last row need read-backs, and follow. */
export async function pause(): Promise<void> {
  const isStreaming = isPlaying.value && isOnGpu(scene.value?.looks[0]);
  interrupt();
  if (!isStreaming) return redraw();
  redraw().catch(report);
  await lastPlayed;
}

/** Runs flat out to exactly `target`, and pauses. Returns false if something else was asked for first. */
export async function runTo(target: number): Promise<boolean> {
  const own = interrupt();
  let lastPicture = performance.now();
  try {
    while (!(await lab.seek(target))) {
      if (own !== wish) return false;
      if (performance.now() - lastPicture > PICTURE_INTERVAL_MS) {
        set(task, "Running ahead…");
        show(await lab.frame(true, picturePixels.value));
        lastPicture = performance.now();
      }
    }
    if (own !== wish) return false;
    await redraw();
    return true;
  } finally {
    if (own === wish) set(task, null);
  }
}

export async function stepOnce(): Promise<void> {
  interrupt();
  await lab.step();
  await redraw();
}

/**
 * Takes the run through some times in order, and then back to where it stood. `isRough` lets individual steps stop
 * near each. Returns false if something else was asked for on the way.
 */
export async function runThrough(
  times: number[],
  { doing, isRough }: { doing: string; isRough: boolean },
  atEach: (number: number) => Promise<void>,
): Promise<boolean> {
  const [own, before] = [interrupt(), time.value];
  try {
    for (const [number, target] of times.entries()) {
      set(task, `${doing}: ${Math.floor((100 * number) / times.length)}%`);
      const isPassing = isRough && number > 0 && number + 1 < times.length;
      while (own === wish && !(await (isPassing ? lab.approach(target) : lab.seek(target))));
      if (own === wish) show(await lab.frame(isPassing, picturePixels.value));
      if (own === wish) await atEach(number);
      if (own !== wish) return false;
      if (panels.value.every(({ progress }) => progress.unstable)) break;
    }
    return true;
  } finally {
    if (own === wish) await runTo(before);
  }
}
