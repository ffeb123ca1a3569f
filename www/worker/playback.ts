/** Keeps a case's panels at one simulated time, and paces that time against the wall clock. */

import { transfer } from "comlink";
import type { Frame } from "../messages";
import { differenceOf } from "./difference";
import { GpuPace } from "./gpu-pace";
import type { Player } from "./player";

/** Wall seconds that a whole run takes at a speed of 1. */
const SECONDS_PER_RUN = 10;
/** The most time to spend stepping between two pictures, and between two replies when flat out. */
const PLAY_SLICE_MS = 45;
export const SEEK_SLICE_MS = 120;
/** A slow picture earns the steps this many times its own cost, within the longest slice. */
const STEPPING_PER_DRAWING = 4;
const LONGEST_SLICE_MS = 400;

export class Playback {
  time: number;
  end = 0;
  /** Whether a GPU is playing, so that nothing may wait for it. */
  isStreaming = false;
  /** The simulated time that ten seconds show. A run that is given more time keeps its pace. */
  private readonly span: number;
  /** What a frame's pictures have lately cost. */
  private drawingMs = 0;
  /** When the last pictures were finished, by the wall clock. */
  private drawnAt = Number.NEGATIVE_INFINITY;
  /** Whether a touch has yet to be shown, and whether the last frame did only that. */
  isTouched = false;
  private wasTouched = false;
  private readonly gpuPace = new GpuPace();

  constructor(
    readonly players: Player[],
    readonly first: Player,
  ) {
    this.time = first.progress.time;
    this.takeEnds();
    this.span = this.end - first.look.start;
  }

  /** Each panel runs to the end that its own case has. */
  takeEnds(): void {
    this.end = Math.max(...this.players.map(({ look }) => look.end));
    for (const player of this.players) player.limit = player.look.end < this.end ? player.look.end : Infinity;
  }

  private get running(): Player[] {
    return this.players.filter(({ progress, limit }) => progress.unstable === null && progress.time < limit);
  }

  /** One that has not stopped short, and so has had every change on the way. */
  get leader(): Player {
    return this.running[0] ?? this.first;
  }

  /** Takes one slice towards exactly `time`, and says whether every panel is there. */
  async seek(time: number, ms = SEEK_SLICE_MS): Promise<boolean> {
    this.isStreaming = false;
    let hasArrived = true;
    for (const player of this.players) {
      hasArrived = (await player.seek(time, ms / this.players.length)) && hasArrived;
    }
    this.takeTime();
    return hasArrived;
  }

  private takeTime(): void {
    const timesOf = (players: Player[]): number[] => players.map((player) => player.progress.time);
    this.time = this.running.length > 0 ? Math.min(...timesOf(this.running)) : Math.max(...timesOf(this.players));
  }

  /** As `seek`, but individual steps stop at a substep near `time`, as landing on it would repeat their whole step. */
  async approach(time: number): Promise<boolean> {
    if (time >= this.end || !this.players.every(({ look }) => look.hasSubsteps)) return this.seek(time);
    const moves = (): number => this.players.reduce((sum, { progress }) => sum + progress.moves, 0);
    const before = moves();
    await this.playOnCpu(time, SEEK_SLICE_MS / this.players.length);
    this.takeTime();
    return moves() === before;
  }

  async seekAllTheWay(time: number): Promise<void> {
    while (!(await this.seek(time)));
  }

  /** Stops on an exact time: one run's own last step or substep, or for several the time that they share. */
  async rest(): Promise<void> {
    this.isStreaming = false;
    if (this.running.some((player) => player.progress.isUnsynchronised)) return this.seekAllTheWay(this.time);
    await Promise.all(this.players.map((player) => player.panel.settle()));
    const latest = Math.max(...(this.running.length > 0 ? this.running : this.players).map((one) => one.progress.time));
    if (this.players.length > 1) await this.seekAllTheWay(latest);
    this.time = latest;
  }

  async step(): Promise<void> {
    await this.rest();
    const next = Math.min(...this.running.map((player) => player.panel.nextStepTime()));
    if (Number.isFinite(next) && this.time < this.end) await this.seekAllTheWay(Math.min(next, this.end));
  }

  /** On the CPU this is the time for steps, and on a GPU that for a whole frame. */
  private get sliceMs(): number {
    if (this.first.isOnGpu) return this.gpuPace.frameMs(PLAY_SLICE_MS);
    return Math.min(LONGEST_SLICE_MS, Math.max(PLAY_SLICE_MS, STEPPING_PER_DRAWING * this.drawingMs));
  }

  /** Plays on by `seconds` of wall time, or by as much of that as the machine can manage. */
  async play(seconds: number, pixels: number): Promise<Frame> {
    // A touch is shown before any more steps are taken, but a long stroke does not stop the run.
    [this.wasTouched, this.isTouched] = [this.isTouched && !this.wasTouched, false];
    if (this.wasTouched) return this.frame(true, pixels);
    const ms = this.sliceMs / this.players.length;
    const wanted = (seconds * (this.span || this.end - this.first.look.start)) / SECONDS_PER_RUN;
    const reach = this.running.map(
      (player) => player.progress.time + (player.playing.within(ms) + 0.999) * player.progress.dt,
    );
    const [before, target] = [this.time, Math.min(this.time + wanted, ...reach)];
    let frame: Frame | null = null;
    let hasEnded = false;
    if (target >= this.end) hasEnded = await this.seek(Math.max(this.end, this.time), PLAY_SLICE_MS);
    else {
      this.time = Math.max(before, target);
      if (this.first.isOnGpu) frame = await this.playOnGpu(target, ms, pixels);
      else await this.playOnCpu(target, ms);
    }
    hasEnded ||= this.running.length === 0;
    if (hasEnded) {
      await this.rest();
      for (const { picture } of frame?.panels ?? []) picture?.close();
      frame?.difference?.picture?.close();
      frame = await this.frame(false, pixels);
    }
    frame ??= this.isPictureDue ? await this.frame(true, pixels) : this.blankFrame();
    return Object.assign(frame, { hasEnded, pace: wanted > 0 ? (this.time - before) / wanted : 1 });
  }

  private async playOnCpu(target: number, ms: number): Promise<void> {
    for (const player of this.running) {
      const began = performance.now();
      player.playing.learn(await player.play(target, ms), performance.now() - began);
    }
  }

  /** Queueing steps takes no time, so a batch is sized by that of the whole frame, to its finished picture. */
  private async playOnGpu(target: number, ms: number, pixels: number): Promise<Frame | null> {
    const [began, batches] = [performance.now(), new Map<Player, number>()];
    this.isStreaming = true;
    for (const player of this.running) batches.set(player, await player.play(target, ms));
    if ([...batches.values()].every((steps) => steps <= 0)) return null;
    if (this.gpuPace.isFrameLong) await this.first.panel.finished();
    const frame = await this.frame(true, pixels);
    const takingMs = this.players.reduce((sum, player) => sum + player.takingMs, 0);
    const frameMs = await this.gpuPace.finish(began, takingMs, this.first.panel.finished());
    for (const [player, steps] of batches) player.playing.learn(steps, frameMs / this.players.length);
    return frame;
  }

  /** A picture waits for something new to show, and on the CPU for its share of the time. */
  private get isPictureDue(): boolean {
    const hasRested = performance.now() - this.drawnAt >= STEPPING_PER_DRAWING * this.drawingMs;
    return (hasRested || this.first.isOnGpu) && this.players.some((player) => player.hasChanged);
  }

  private blankFrame(): Frame {
    return { scene: null, time: this.time, hasEnded: false, pace: 1, drawingMs: 0, panels: [], difference: null };
  }

  /** Panels stand under one colour bar, so it spans what each would have had by itself. */
  private shareColours(): void {
    const ends = this.players.flatMap(({ panel }) => [...panel.ownRange()]);
    for (const player of this.players) player.drawOn(Math.min(...ends), Math.max(...ends));
  }

  async frame(isPlaying: boolean, pixels: number): Promise<Frame> {
    const began = performance.now();
    for (const player of this.players) await player.prepare(isPlaying, this.isStreaming);
    if (this.players.length > 1) this.shareColours();
    const panels = this.players.map((player) => player.frame(isPlaying, pixels));
    const difference = differenceOf(this.players);
    this.drawnAt = performance.now();
    const drawingMs = this.drawnAt - began;
    if (isPlaying) this.drawingMs = 0.7 * this.drawingMs + 0.3 * drawingMs;
    const pictures = [...panels, difference].flatMap((panel) => (panel?.picture ? [panel.picture] : []));
    return transfer({ ...this.blankFrame(), drawingMs, panels, difference }, pictures);
  }

  free(): void {
    for (const player of this.players) player.free();
  }
}
