/** One panel's run, stepped in slices short enough to keep the page responsive. */

import { type Details, faultOf, type Look, type PanelFrame, type Progress } from "../types";
import type { Panel, Particles } from "./core";

const MOST_STEPS = 4096;

export class Player {
  look: Look;
  /** How many steps fit in a slice of one millisecond, by recent experience. */
  private stepsPerMs = 0.1;
  private rowsSent = 0;
  private timeDrawn: number | null = null;
  private particles: Particles | null = null;
  private details: Details | null = null;
  private isFetching = false;
  private isFreed = false;
  private readonly canvas = new OffscreenCanvas(1, 1);

  constructor(public panel: Panel) {
    this.look = panel.look();
  }

  get progress(): Progress {
    return this.panel.progress();
  }

  get isOnGpu(): boolean {
    return this.look.engine.startsWith("WebGPU");
  }

  get hasChanged(): boolean {
    return this.progress.time !== this.timeDrawn;
  }

  stepsIn(ms: number): number {
    return Math.max(1, Math.min(MOST_STEPS, Math.round(this.stepsPerMs * ms)));
  }

  async adopt(link: string): Promise<boolean> {
    if (!(await this.panel.adopt(link))) return false;
    this.look = this.panel.look();
    this.rowsSent = 0;
    this.timeDrawn = null;
    return true;
  }

  /** A run that goes unstable has arrived as far as it ever will; its progress says why. */
  private async timed(work: () => Promise<boolean>): Promise<boolean> {
    const [began, before] = [performance.now(), this.progress.step];
    try {
      return await work();
    } catch (thrown) {
      if (faultOf(thrown).kind !== "unstable") throw thrown;
      this.rowsSent = 0;
      return true;
    } finally {
      const steps = this.progress.step - before;
      const rate = steps / Math.max(performance.now() - began, 0.5);
      if (steps > 0) this.stepsPerMs = Math.min(2 * this.stepsPerMs, 0.6 * this.stepsPerMs + 0.4 * rate);
    }
  }

  async play(target: number, ms: number): Promise<void> {
    await this.timed(async () => {
      await this.panel.play(target, this.stepsIn(ms));
      return false;
    });
  }

  /** Queueing steps on a GPU takes no time, so a full queue is the only sign of asking too much. */
  easeOff(): void {
    this.stepsPerMs = Math.min(this.stepsPerMs, 1) * 0.7;
  }

  seek(time: number, ms: number): Promise<boolean> {
    if (time < this.progress.time) this.rowsSent = 0;
    return this.timed(() => this.panel.seek(time, this.stepsIn(ms)));
  }

  private async fetchParticles(): Promise<Particles> {
    const particles = await this.panel.particles();
    this.particles?.free();
    this.particles = particles;
    this.details = this.look.hasDetails ? particles.details() : null;
    if (this.isFreed) particles.free();
    return particles;
  }

  /** While a GPU plays, its particles are read back without being waited for. */
  private fetchParticlesLate(): void {
    if (this.isFetching) return;
    this.isFetching = true;
    // A failed read-back means a failed device, which the next step reports.
    const done = (): void => {
      this.isFetching = false;
    };
    this.fetchParticles().then(done, done);
  }

  async currentParticles(): Promise<Particles> {
    await this.panel.settle();
    this.panel.measure();
    return this.fetchParticles();
  }

  probe(x: number, y: number): number | undefined {
    if (this.isOnGpu) this.fetchParticlesLate();
    return this.particles?.probe(x, y);
  }

  private paint(particles: Particles): ImageBitmap {
    const pixels = new Uint8ClampedArray(particles.paint().buffer as ArrayBuffer);
    const size = Math.sqrt(pixels.length / 4);
    if (this.canvas.width !== size) [this.canvas.width, this.canvas.height] = [size, size];
    this.canvas.getContext("2d")?.putImageData(new ImageData(pixels, size, size), 0, 0);
    return this.canvas.transferToImageBitmap();
  }

  async frame(isPlaying: boolean): Promise<PanelFrame> {
    const present = isPlaying ? null : await this.panel.presentRow();
    this.panel.measure();
    if (!this.isOnGpu || !isPlaying) await this.fetchParticles();
    else if (this.look.hasDetails) this.fetchParticlesLate();
    if (this.look.follows) this.look = { ...this.panel.look(), start: this.look.start };
    let picture: ImageBitmap | null = null;
    if (!this.look.isProfile) {
      picture = this.panel.draw()?.transferToImageBitmap() ?? (this.particles && this.paint(this.particles));
    }
    const progress = this.progress;
    const firstRow = Math.min(this.rowsSent, progress.rows);
    this.rowsSent = progress.rows;
    this.timeDrawn = progress.time;
    const growth = { kinetic: this.panel.growth("kinetic"), magnetic: this.panel.growth("magnetic") };
    const [look, rows] = [this.look.follows ? this.look : null, this.panel.rows(firstRow)];
    return { progress, look, picture, details: this.details, firstRow, rows, present, growth };
  }

  free(): void {
    this.isFreed = true;
    this.particles?.free();
    this.particles = null;
    this.panel.free();
  }
}
