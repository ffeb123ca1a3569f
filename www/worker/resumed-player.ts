/** A run that goes on from a checkpoint, and hides that it did: it keeps its first colour scale and its past. */

import type { Look } from "../types";
import { core, type Panel } from "./core";
import { Player } from "./player";

const scaleOf = ({ label, low, high, isLog }: Look): string => [label, low, high, isLog].join();

export class ResumedPlayer extends Player {
  /** Where the checkpoint's timeline starts, and the scale that it chose. Null once the run has its own start again. */
  private checkpoint: { start: number; scale: string } | null;

  constructor(
    panel: Panel,
    private link: string,
    private readonly before: Look,
    private readonly reopen: (link: string) => Promise<Panel>,
  ) {
    super(panel);
    this.checkpoint = { start: this.look.start, scale: scaleOf(this.look) };
  }

  override async adopt(link: string): Promise<boolean> {
    if (!(await super.adopt(link))) return false;
    this.link = link;
    if (!this.checkpoint) return true;
    const { low, high, start, isProfile, follows } = this.before;
    if (!isProfile && !follows && scaleOf(this.look) === this.checkpoint.scale)
      await super.adopt(core.adjust(link, [["range", `${low}:${high}`]]));
    this.look = { ...this.look, start };
    return true;
  }

  override async seek(time: number, ms: number): Promise<boolean> {
    if (this.checkpoint && time < this.checkpoint.start) {
      const whole = await this.reopen(this.link);
      this.panel.free();
      [this.panel, this.checkpoint] = [whole, null];
      await super.adopt(this.link);
    }
    return super.seek(time, ms);
  }
}
