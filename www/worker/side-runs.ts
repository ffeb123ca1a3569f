/** Runs that go on beside the one being shown: a sweep's points, and the editor's preview. */

import { transfer } from "comlink";
import type { Described, Preview } from "../types";
import { core, type Panel } from "./core";
import { SEEK_SLICE_MS } from "./playback";
import { Player } from "./player";

/** A preview must keep up with typing, so `n` is capped in one, two and three dimensions. */
const PREVIEW_N = [1000, 96, 24];

export interface SweepResult {
  row: Float64Array;
  unstable: string | null;
}

export class SweepRunner {
  private current: { link: string; player: Player } | null = null;

  /** Takes one slice of a point's run. The result comes once the run has ended. */
  async advance(link: string, end: number, open: (link: string) => Promise<Panel>): Promise<SweepResult | null> {
    if (this.current?.link !== link) {
      this.stop();
      this.current = { link, player: new Player(await open(link)) };
    }
    const { player } = this.current;
    if (!(await player.seek(end, SEEK_SLICE_MS))) return null;
    const result = { row: await player.panel.presentRow(), unstable: player.progress.unstable };
    this.stop();
    return result;
  }

  stop(): void {
    this.current?.player.free();
    this.current = null;
  }
}

/** The first state of a problem file: what it shows by default, and its ∇·B. */
export async function preview(text: string): Promise<Preview[]> {
  const full = core.linkOfProblemFile(text);
  const { controls, dimensions } = (core.describe(full, 0) as Described).case;
  const setting = (key: string): string => controls.find((control) => control.key === key)?.value ?? "";
  const n = Math.min(Number(setting("n")), PREVIEW_N[dimensions - 1] ?? Infinity);
  const small = core.adjust(full, [
    ["n", String(n)],
    ["engine", "cpu"],
  ]);
  const player = new Player(await core.Panel.open(small, 0));
  try {
    const previews: Preview[] = [];
    for (const show of [setting("show") === "divb" ? "density" : setting("show"), "divb"]) {
      await player.adopt(core.adjust(small, [["show", show]]));
      const { picture, details } = await player.frame(false);
      previews.push({ look: player.look, picture, details });
    }
    return transfer(
      previews,
      previews.flatMap(({ picture }) => (picture ? [picture] : [])),
    );
  } finally {
    player.free();
  }
}
