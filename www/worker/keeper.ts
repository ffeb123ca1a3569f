/** Hands the page all that it would need to go on without this worker. */

import type { Bulletin, Origin } from "../messages";
import type { Look } from "../types";
import type { Playback } from "./playback";

const INTERVAL_MS = 2000;
/** The wait after a checkpoint is at least this many times what it cost. */
const REST_FACTOR = 30;
/** A checkpoint takes under 450 bytes a particle, so this holds it to 128 MiB. A larger run is run again instead. */
const MOST_PARTICLES = 290_000;

export function tell(bulletin: Bulletin, transfer: Transferable[] = []): void {
  postMessage(bulletin, { transfer });
}

export class Keeper {
  private told: { link: string; look: Look | null; time: number } = { link: "", look: null, time: Number.NaN };
  private kept = "";
  private dueAt = 0;

  begin(origin: Origin, { first }: Playback): void {
    tell({ origin, engine: first.look.engine });
    this.kept = "";
    this.dueAt = performance.now() + INTERVAL_MS;
  }

  note(link: string, { first: { look }, time }: Playback): void {
    // A link may be long, so it is sent only when it is new.
    if (link !== this.told.link || look !== this.told.look) tell({ link, look, time });
    else if (time !== this.told.time) tell({ time });
    this.told = { link, look, time };
  }

  /** A comparison, and a run that has not moved, are made again from their links. */
  async keepIfDue({ players, first, isStreaming }: Playback): Promise<void> {
    if (performance.now() < this.dueAt || players.length > 1 || first.look.particles > MOST_PARTICLES) return;
    const { step, eventsDone, unstable, time, isUnsynchronised } = first.progress;
    if (step === 0 || unstable || isUnsynchronised || this.kept === `${step} ${eventsDone}`) return;
    // The last reply leaves first. If this were to trap, a call that has been carried out would be made again.
    await new Promise((resolve) => setTimeout(resolve));
    const began = performance.now();
    const { panel } = first;
    const made = isStreaming ? panel.lateCheckpoint() : ([await panel.dump("npz", 0, undefined), time] as const);
    if (!made) return;
    tell({ checkpoint: { bytes: made[0], time: made[1] } }, [made[0].buffer]);
    this.kept = `${step} ${eventsDone}`;
    this.dueAt = performance.now() + Math.max(INTERVAL_MS, REST_FACTOR * (performance.now() - began));
  }
}
