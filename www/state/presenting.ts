/** The presentation, which fills the screen, and the kiosk, which also plays the tour by itself. */

import { effect } from "@preact/signals";
import { nextOnTour, pickProblem, tour } from "./gallery";
import { set } from "./held";
import { play } from "./playback";
import { dialog, isPlaying, type Presentation, presentation, scene } from "./store";
import { attempt } from "./turns";

/** A kiosk stays this long on a run's last picture, and this long on a run that the machine plays slowly. */
const LINGER_MS = 3000;
const LONGEST_TURN_MS = 45_000;
/** It is taken to be left alone this long after the last touch or key. */
const IDLE_MS = 30_000;
const TICK_MS = 500;

export function present(how: Presentation): void {
  set(presentation, how);
  set(dialog, null);
  // A phone or a frame may refuse the whole screen. The presentation then fills the window.
  if (how) document.documentElement.requestFullscreen?.().catch(() => undefined);
  else if (document.fullscreenElement) attempt(document.exitFullscreen());
}

/** Returns a function that stops it. */
function runKiosk(): () => void {
  let [shownAt, movedAt, isOpening] = [performance.now(), performance.now(), false];
  let touchedAt: number | null = null;
  const show = async (name: string | undefined): Promise<void> => {
    [isOpening, touchedAt] = [true, null];
    try {
      await pickProblem(name ?? tour.value[0]?.name ?? "");
      // Whoever set up a kiosk asked for motion.
      if (!isPlaying.value) play();
    } finally {
      [shownAt, movedAt, isOpening] = [performance.now(), performance.now(), false];
    }
  };
  const tick = (): void => {
    const now = performance.now();
    if (isPlaying.value) movedAt = now;
    if (isOpening || !scene.value) return;
    if (touchedAt !== null) {
      if (now - touchedAt > IDLE_MS) attempt(show(undefined));
    } else if (now - movedAt > LINGER_MS || now - shownAt > LONGEST_TURN_MS) attempt(show(nextOnTour.value?.name));
  };
  const [timer, listening] = [setInterval(tick, TICK_MS), new AbortController()];
  const onTouch = (): void => {
    touchedAt = performance.now();
  };
  for (const type of ["pointerdown", "pointerup", "keydown", "wheel"]) addEventListener(type, onTouch, listening);
  // Without this the screen may go to sleep, as it would under any other page.
  const awake = navigator.wakeLock?.request().catch(() => undefined);
  return () => {
    clearInterval(timer);
    listening.abort();
    awake?.then((lock) => lock?.release());
  };
}

export function startPresenting(): void {
  effect(() => (presentation.value === "kiosk" ? runKiosk() : undefined));
  // The browser keeps to itself the Escape that leaves the whole screen.
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement && presentation.value) present(null);
  });
}

/** What a key means in a presentation. A clicker sends the page keys, or arrows. */
export function clickerKeyOf({
  key,
  target,
  ctrlKey,
  metaKey,
  altKey,
}: KeyboardEvent): "forward" | "back" | "number" | null {
  const isTyping = target instanceof Element && target.closest("input, select, textarea");
  if (!presentation.value || dialog.value || isTyping || ctrlKey || metaKey || altKey) return null;
  const hasArrows = !(target instanceof Element && target.closest(".touch"));
  if (key === "PageDown" || (hasArrows && key === "ArrowRight")) return "forward";
  if (key === "PageUp" || (hasArrows && key === "ArrowLeft")) return "back";
  return /^[1-9]$/.test(key) ? "number" : null;
}

/** For a button that leads on. A double click goes one step, and Space afterwards plays and pauses. */
export function onward(go: () => unknown): (event: MouseEvent) => void {
  return ({ detail, currentTarget }) => {
    if (detail > 0 && currentTarget instanceof HTMLElement) currentTarget.blur();
    if (detail <= 1) go();
  };
}
