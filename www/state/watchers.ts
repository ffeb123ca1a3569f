/** What the page says of its own accord: that a run has blown up, or that the machine is struggling. */

import { effect, untracked } from "@preact/signals";
import { type Frame, rangeOf } from "../messages";
import { change } from "./actions";
import { watchFrames } from "./playback";
import { control, dismiss, lab, notices, notify, presentation, run, scene, setting } from "./store";
import { attempt, forThisCase } from "./turns";

interface Watch {
  /** Of the stretch of play that is being timed. */
  seconds: number;
  progress: number;
  hasOffered: boolean;
  hasWarned: boolean;
}

/** The pace is judged over stretches this long, and is too slow below this share of what was wanted. */
const PATIENCE_SECONDS = 4;
const SLOWEST_PACE = 0.4;

const newWatch = (): Watch => ({ seconds: 0, progress: 0, hasOffered: false, hasWarned: false });

/** What has been seen of the present run, and said of it. */
let watched = newWatch();

function offerLowerResolution(pace: number): void {
  const [n, dimensions] = [control("n"), scene.value?.case.dimensions];
  if (!n || !dimensions || scene.value?.needsFile || presentation.value === "kiosk") return;
  // Work grows with the particles, and once more with the number of steps.
  const lower = Math.max(rangeOf(n).min, Math.round(Number(n.value) * Math.max(pace, 0.02) ** (1 / (dimensions + 1))));
  if (lower >= Number(n.value)) return;
  notify({
    topic: "pace",
    tone: "info",
    text: `This machine plays the case at ${Math.max(1, Math.round(100 * pace))}% of its speed.`,
    action: { label: `Lower the resolution to ${lower}`, run: () => attempt(change(["n", String(lower)])) },
  });
}

function watchPace(frame: Frame, seconds: number): void {
  watched.seconds += seconds;
  watched.progress += seconds * Math.max(0, frame.pace) * Math.max(1, Number(control("speed")?.value));
  if (watched.seconds < PATIENCE_SECONDS) return;
  const pace = watched.progress / watched.seconds;
  [watched.seconds, watched.progress] = [0, 0];
  if (pace >= SLOWEST_PACE) for (const topic of ["pace", "crawl"]) dismiss(topic);
  if (pace >= SLOWEST_PACE || watched.hasOffered) return;
  watched.hasOffered = true;
  offerLowerResolution(pace);
  attempt(
    forThisCase(lab.crawl(), async (text) => {
      if (text) notify({ topic: "crawl", tone: "info", text });
    }),
  );
}

function watchStability({ panels }: Frame): void {
  const reason = panels.length === 1 ? panels[0]?.progress.unstable : null;
  const text = `Paused on the last good state. The run went ${reason}.`;
  if (!reason && notices.value.some(({ topic }) => topic === "unstable")) dismiss("unstable");
  if (reason && notices.value.every((notice) => notice.text !== text)) notify({ topic: "unstable", tone: "bad", text });
}

/** Said once for each run: the error goes up and down, and the harm stays. */
function watchDivergence({ panels }: Frame): void {
  const panel = panels.findIndex(({ progress }) => progress.suspectError);
  if (panel < 0 || watched.hasWarned) return;
  const text = [scene.value?.panels[panel]?.[0] ?? [], panels[panel]?.progress.suspectError].flat().join(": ");
  watched.hasWarned = true;
  notify({ topic: "divergence", tone: "info", text });
}

export function startWatching(): void {
  run.subscribe(() => {
    watched = newWatch();
  });
  // A verdict is on the run that was shared, which a stroke ends.
  effect(() => {
    if (!setting("moment")) untracked(() => dismiss("moment"));
  });
  watchFrames((frame, seconds) => {
    watchPace(frame, seconds);
    if (frame.panels.length > 0) watchStability(frame);
    if (frame.panels.length > 0) watchDivergence(frame);
  });
}
