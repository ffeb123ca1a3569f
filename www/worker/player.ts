/** One panel's run, stepped in slices short enough to keep the page responsive. */

import { type Extras, faultOf, isOnGpu, type PanelFrame } from "../messages";
import type { Look, Progress } from "../types";
import { bitmapOf } from "./bitmap";
import type { Panel, Particles } from "./core";

const MOST_STEPS = 4096;

/** How many steps fit in a slice of time, by recent experience. */
class Rate {
  /** At first it is one a frame. */
  private perMs = 0.02;

  within(ms: number): number {
    return Math.max(1, Math.min(MOST_STEPS, Math.round(this.perMs * ms)));
  }

  /** Takes note of how long some steps took. */
  learn(steps: number, ms: number): void {
    if (steps > 0) this.perMs = Math.min(2 * this.perMs, 0.6 * this.perMs + (0.4 * steps) / Math.max(ms, 0.5));
  }
}

function extrasOf(particles: Particles): Extras {
  const details = particles.details();
  return { ...details, overlay: details.overlay && { ...details.overlay, texture: particles.texture() } };
}

export class Player {
  look: Look;
  /** How long the last picture took to take from the GPU's canvas. */
  takingMs = 0;
  /** The time that it may not pass: its own end, if another panel's is later. */
  limit = Number.POSITIVE_INFINITY;
  /** With individual steps, playing counts substeps and seeking whole steps. */
  readonly playing = new Rate();
  private readonly seeking = new Rate();
  private rowsSent = 0;
  /** Where the run stood for the last picture, and its moves at the last particles asked for. */
  private drawn: Progress | null = null;
  private movesFetched: number | null = null;
  private present: Float64Array | null = null;
  private hasNewDetails = false;
  private particles: Particles | null = null;
  private details: Extras | null = null;
  private isFetching = false;
  /** Counts the views that it has had. Particles that were asked for under an earlier one are not kept. */
  private views = 0;

  constructor(public panel: Panel) {
    this.look = panel.look();
  }

  get progress(): Progress {
    return this.panel.progress();
  }

  get isOnGpu(): boolean {
    return isOnGpu(this.look);
  }

  /** After a pause, individual steps start again from their last synchronisation. What was seen is not shown twice. */
  private get hasMoved(): boolean {
    const { moves, time, isUnsynchronised } = this.progress;
    return !this.drawn || (moves !== this.drawn.moves && !(isUnsynchronised && time < this.drawn.time));
  }

  get hasChanged(): boolean {
    return this.hasMoved || this.hasNewDetails;
  }

  async adopt(link: string): Promise<boolean> {
    if (!(await this.panel.adopt(link))) return false;
    this.look = this.panel.look();
    this.rowsSent = 0;
    [this.drawn, this.movesFetched] = [null, null];
    this.forgetView();
    return true;
  }

  private forgetView(): void {
    this.views++;
    this.particles?.free();
    [this.particles, this.details] = [null, null];
  }

  /** Draws on the colours of a range that other panels share. */
  drawOn(low: number, high: number): void {
    this.panel.drawOn(low, high);
    if (low === this.look.low && high === this.look.high) return;
    this.look = { ...this.panel.look(), start: this.look.start };
    this.drawn = null;
  }

  /** A run that goes unstable has arrived as far as it ever will; its progress says why. */
  private async unlessUnstable(work: Promise<boolean>): Promise<boolean> {
    try {
      return await work;
    } catch (thrown) {
      if (faultOf(thrown).kind !== "unstable") throw thrown;
      this.rowsSent = 0;
      return true;
    }
  }

  /** Returns how many steps it took, or queued on a GPU. */
  async play(target: number, ms: number): Promise<number> {
    if (target >= this.limit) return this.seek(target, ms).then(() => 0);
    const before = this.progress.moves;
    await this.unlessUnstable(this.panel.play(target, this.playing.within(ms)).then(() => false));
    return this.progress.moves - before;
  }

  async seek(time: number, ms: number): Promise<boolean> {
    const [began, before] = [performance.now(), this.progress];
    if (time < before.time) this.rowsSent = 0;
    const hasArrived = await this.unlessUnstable(this.panel.seek(Math.min(time, this.limit), this.seeking.within(ms)));
    this.seeking.learn(this.progress.step - before.step, performance.now() - began);
    [this.drawn, this.movesFetched] = [null, null];
    return hasArrived;
  }

  private async fetchParticles(): Promise<void> {
    this.movesFetched = this.progress.moves;
    const view = this.views;
    const particles = await this.panel.particles();
    if (view !== this.views) return particles.free();
    this.particles?.free();
    this.particles = particles;
    this.details = this.look.hasDetails ? extrasOf(particles) : null;
    this.hasNewDetails = this.details !== null;
  }

  /** While a GPU plays, its particles are read back without being waited for. */
  private fetchParticlesLate(): void {
    if (this.isFetching || this.movesFetched === this.progress.moves) return;
    this.isFetching = true;
    // A failed read-back means a failed device, which the next step reports.
    const done = (): void => {
      this.isFetching = false;
    };
    this.fetchParticles().then(done, done);
  }

  async currentParticles(): Promise<Particles | null> {
    await this.panel.settle();
    this.panel.measure();
    await this.fetchParticles();
    return this.particles;
  }

  /** Those of the last frame, or from a GPU the last that have come back. */
  latestParticles(): Particles | null {
    if (this.isOnGpu) this.fetchParticlesLate();
    return this.particles;
  }

  private picture(pixels: number): ImageBitmap | null {
    const canvas = this.panel.draw(pixels);
    if (!canvas) {
      const particles = this.latestParticles();
      return particles && bitmapOf(particles.paint());
    }
    const began = performance.now();
    const picture = canvas.transferToImageBitmap();
    this.takingMs = performance.now() - began;
    return picture;
  }

  /** Gets what a frame is drawn from. A GPU that `isStreaming` is not waited for, once the view has had particles. */
  async prepare(isPlaying: boolean, isStreaming: boolean): Promise<void> {
    this.present = isPlaying ? null : await this.panel.presentRow();
    if (!isPlaying || this.hasMoved) this.panel.measure();
    if (!this.isOnGpu || !isStreaming || (this.look.hasDetails && !this.particles)) await this.fetchParticles();
    else if (this.look.hasDetails) this.fetchParticlesLate();
    if (this.look.follows) this.look = { ...this.panel.look(), start: this.look.start };
  }

  /** `pixels` is the picture's side on the screen. While playing, there is a picture only if it has changed. */
  frame(isPlaying: boolean, pixels: number): PanelFrame {
    const [hasMoved, present] = [!isPlaying || this.hasMoved, this.present];
    this.takingMs = 0;
    const picture = !this.look.isProfile && (hasMoved || this.look.follows) ? this.picture(pixels) : null;
    const progress = this.progress;
    const firstRow = Math.min(this.rowsSent, progress.rows);
    this.rowsSent = progress.rows;
    [this.drawn, this.hasNewDetails] = [hasMoved ? progress : this.drawn, false];
    const [look, rows] = [this.look.follows ? this.look : null, this.panel.rows(firstRow)];
    return { progress, look, picture, details: this.details, firstRow, rows, present, growth: this.panel.growth() };
  }

  free(): void {
    this.forgetView();
    this.panel.free();
  }
}
