/** What the page says of its own accord: that a run has blown up, or that the machine is struggling. */

import type { Frame } from "../messages";
import { rangeOf } from "../messages";
import { attempt, change, forThisCase } from "./actions";
import { watchFrames } from "./playback";
import { control, dismiss, lab, notices, notify, presentation, runsBegun, scene } from "./store";

interface Watch {
  seconds: number;
  progress: number;
  hasOffered: boolean;
  hasWarned: boolean;
}

/** The mean pace is judged after this long, and is too slow below this share of what was wanted. */
const PATIENCE_SECONDS = 4;
const SLOWEST_PACE = 0.4;

const newWatch = (): Watch => ({ seconds: 0, progress: 0, hasOffered: false, hasWarned: false });

/** What has been seen of the present run, and said of it. */
let watched = newWatch();
let eventsDone = 0;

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
  const text = panels.find(({ progress }) => progress.suspectError)?.progress.suspectError;
  if (!text || watched.hasWarned) return;
  watched.hasWarned = true;
  notify({ topic: "divergence", tone: "info", text });
}

/** Controls show the settings in force, which a replayed change alters. */
function watchEvents({ panels: [first] }: Frame): void {
  if (!first || first.progress.eventsDone === eventsDone) return;
  eventsDone = first.progress.eventsDone;
  attempt(
    lab.scene().then((current) => {
      scene.value = current;
    }),
  );
}

export function startWatching(): void {
  runsBegun.subscribe(() => {
    watched = newWatch();
  });
  watchFrames((frame, seconds) => {
    watchPace(frame, seconds);
    if (frame.panels.length > 0) watchStability(frame);
    if (frame.panels.length > 0) watchDivergence(frame);
    watchEvents(frame);
  });
}
