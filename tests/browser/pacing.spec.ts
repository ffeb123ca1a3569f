/** How batches of steps are sized, on a made-up GPU with a made-up clock. */

import { Playback } from "../../www/worker/playback";
import { Player } from "../../www/worker/player";
import { expect, test } from "./support";

/** Plays 80 frames, and returns how long each took and how many steps it had. */
async function play({ stepMs, blocks, signalMs, isProfile = false }) {
  let [now, freeAt, step, longestBlock] = [0, 0, 0, 0];
  const canvas = {
    transferToImageBitmap() {
      longestBlock = Math.max(longestBlock, blocks ? freeAt - now : 0);
      now = blocks ? Math.max(now, freeAt) : now;
      return {};
    },
  };
  const queue = (ms) => {
    freeAt = Math.max(freeAt, now) + ms;
  };
  const panel = {
    look: () => ({ whyNotGpu: null, start: 0, end: 1e9, isProfile }),
    progress: () => ({ time: step, step, moves: step, dt: 1, rows: 0, unstable: null }),
    async play(target, most) {
      const count = Math.min(Math.floor(target - step), most);
      step += count;
      queue(count * stepMs);
    },
    draw: () => queue(3) ?? canvas,
    finished() {
      const at = freeAt + signalMs;
      const wait = (resolve) => {
        now = Math.max(now, at);
        resolve();
      };
      // biome-ignore lint/suspicious/noThenProperty: the clock moves only for one who waits
      return { then: wait };
    },
    ...Object.fromEntries(["measure", "growth", "rows"].map((name) => [name, () => null])),
  };
  const realNow = performance.now;
  Object.assign(globalThis, { OffscreenCanvas: class {} }).performance.now = () => now;
  try {
    const player = new Player(panel);
    const [playback, frames] = [new Playback([player], player), []];
    for (let frame = 0; frame < 80; frame++) {
      const [began, before] = [now, step];
      await playback.play(0.1, 500);
      frames.push({ ms: now - began, steps: step - before, backlog: freeAt - now, longestBlock });
      [now, longestBlock] = [now + 8, 0];
    }
    return frames.slice(30);
  } finally {
    performance.now = realNow;
  }
}

const CHROMIUM = { blocks: false, signalMs: 1 };
const FIREFOX = { blocks: true, signalMs: 100 };

test("frames fill their slice and no more, whether or not taking the picture waits", async () => {
  for (const browser of [CHROMIUM, FIREFOX]) {
    for (const stepMs of [0.5, 4, 15]) {
      for (const { ms, steps, backlog } of await play({ ...browser, stepMs })) {
        expect(ms).toBeLessThan(56);
        expect(steps * stepMs).toBeGreaterThan(29);
        expect(backlog).toBeLessThanOrEqual(0);
      }
    }
  }
});

test("a step longer than WebKit's patience is finished before its picture is taken", async () => {
  for (const { steps, longestBlock } of await play({ ...FIREFOX, stepMs: 800 })) {
    expect([steps, longestBlock]).toEqual([1, 3]);
  }
});

test("with no picture to wait on, a late signal does not starve the steps", async () => {
  for (const { steps } of await play({ ...FIREFOX, stepMs: 1, isProfile: true })) expect(steps).toBeGreaterThan(30);
});
