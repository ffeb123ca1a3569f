/**
 * Finds out when the GPU has finished a frame. In Firefox and WebKit, taking the picture waits for it, and
 * the signal that work is done may come 100 ms late. In Chromium the picture comes at once, and so does the signal.
 */

/** Taking a picture that waits for nothing is quicker than this. */
const LEAST_WAIT_MS = 1;
const FRAMES_REMEMBERED = 9;
/** Where pictures seem to wait, the signal is still heeded once it is this many frames late. */
const MOST_UNSIGNALLED = 16;
/** WebKit gives up on a picture after 500 ms, so a frame as long as this is finished before it is drawn. */
const LONG_FRAME_MS = 250;
/** A frame may take this many times the quickest, so that a slow picture or signal leaves time for steps. */
const ROOM_FOR_STEPS = 1.5;

export class GpuPace {
  private readonly takingMs: number[] = [];
  private readonly signals: unknown[] = [];
  private quickestMs = Number.POSITIVE_INFINITY;
  private lastMs = 0;

  get isFrameLong(): boolean {
    return this.lastMs > LONG_FRAME_MS;
  }

  /** How long a whole frame should take, given what would be ideal. */
  frameMs(idealMs: number): number {
    if (this.lastMs === 0) return idealMs;
    return Math.max(idealMs, Math.min(ROOM_FOR_STEPS * this.quickestMs, 0.8 * LONG_FRAME_MS));
  }

  /** Waits for a frame whose pictures took `takingMs` to take, and returns its whole time. */
  async finish(began: number, takingMs: number, signal: Promise<unknown> | undefined): Promise<number> {
    if (this.takingMs.push(takingMs) > FRAMES_REMEMBERED) this.takingMs.shift();
    const haveWaited = this.takingMs.filter((ms) => ms > LEAST_WAIT_MS).length;
    if (2 * haveWaited <= this.takingMs.length) await signal;
    else if (this.signals.push(signal) > MOST_UNSIGNALLED) await this.signals.shift();
    this.lastMs = performance.now() - began;
    this.quickestMs = Math.min(this.quickestMs, this.lastMs);
    return this.lastMs;
  }
}
