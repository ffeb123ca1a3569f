/** What passes between the page and its workers, besides the records that Rust makes. */

import type {
  Control,
  Described,
  Details,
  Difference,
  GrowthRate,
  Look,
  Overlay,
  Progress,
  SetAside,
  SolverFault,
} from "./types";

export type Pair = [string, string];
export type Point = [number, number];

export interface Fault {
  /** `told` is a failure that already has its notice. */
  kind: SolverFault["kind"] | "told";
  message: string;
  cause?: string;
  line?: number | null;
}

/** All that it takes to open a case again as it was. */
export interface Place {
  link: string;
  origin: Origin;
  setAside: SetAside;
}

export interface Scene extends Described {
  /** Names the course that the panels have taken. A fresh start has another, as does one from which a stroke has gone. */
  run: string;
  place: Place;
  looks: Look[];
  columns: string[];
  /** Whether the particles came from a file, which the link does not carry. */
  needsFile: boolean;
}

export interface Layers extends Overlay {
  /** A square of RGBA bytes. */
  texture: Uint8Array | undefined;
}

export interface Extras extends Details {
  overlay: Layers | null;
}

/** What a link may ask of the page as it opens. */
export const ASKS = ["paused", "embed", "present", "kiosk"] as const;
export type Ask = (typeof ASKS)[number];

export interface PanelFrame {
  progress: Progress;
  /** For a view that follows, the one that this frame was drawn with. */
  look: Look | null;
  growth: GrowthRate | null;
  /** None for a profile, and none while the last picture still holds. */
  picture: ImageBitmap | null;
  details: Extras | null;
  /** The history from row `firstRow` on, row after row. */
  firstRow: number;
  rows: Float64Array;
  /** A last row for where the run stands, when it is at rest. */
  present: Float64Array | null;
}

export interface DifferenceFrame extends Difference {
  picture: ImageBitmap | null;
}

export interface Frame {
  /** The scene that it is a picture of, if that is not the last frame's. The page has no other source of scenes. */
  scene: Scene | null;
  time: number;
  hasEnded: boolean;
  /** The share of the wanted simulated time that the machine managed. */
  pace: number;
  drawingMs: number;
  /** Empty when there is nothing new to show. */
  panels: PanelFrame[];
  /** Where particles are compared with a grid. */
  difference: DifferenceFrame | null;
}

export interface Preview {
  look: Look;
  picture: ImageBitmap | null;
  details: Extras | null;
}

/** How a run took a change. One that has gone back stands before the time that it was at. */
export interface Outcome {
  isFresh: boolean;
  hasGoneBack: boolean;
}

export interface Packed {
  link: string;
  eventsDone: number;
  numbers: Float64Array;
}

/** A file, and what the user has said of its columns if it is a table. */
export interface ReadFile {
  file: File;
  columns?: string;
}

export interface OpenedFile extends ReadFile {
  /** The problem file that was made for it, if its particles are needed for every start. */
  source: string | null;
}

/** How a run began. */
export interface Origin {
  opened: OpenedFile | null;
  /** Whether it began from the file with the file's own settings, and not from a link. */
  isAsSaved: boolean;
}

/** All that a new worker needs to go on with a run. */
export interface Kept {
  origin: Origin;
  link: string;
  look: Look;
  checkpoint?: { bytes: Uint8Array; time: number };
}

export interface Breakdown {
  cause: "gpu loss" | "gpu fault" | "gpu memory" | "memory" | "crash" | "hang";
  detail: string;
}

/** A worker's call for helper threads. */
export interface Summons {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  count: number;
  /** Gets null once all are ready, or else why they are not. */
  reply: MessagePort;
}

/** What the worker says unasked. One with an `origin` begins a new run. */
export interface Bulletin extends Partial<Kept> {
  time?: number;
  engine?: string;
  breakdown?: Breakdown;
  summons?: Summons;
  threads?: "fetching" | "starting" | "running" | "none";
  usesGpu?: boolean;
  /** That shaders are being compiled, with something to show meanwhile if there is anything. */
  wait?: { sketch: Preview | null };
}

/** What a worker does without, after a breakdown. */
export interface Restraint {
  isOnCpu: boolean;
  /** The module without shared memory, and so one thread. */
  isPlain: boolean;
  /** No states to scrub back to but the first, and no more checkpoints. */
  isFrugal: boolean;
}

/** The name of a worker that is not to use threads. */
export const PLAIN = "plain";

export function faultOf(thrown: unknown): Fault {
  if (typeof thrown === "object" && thrown !== null && "kind" in thrown) return thrown as Fault;
  return { kind: "engine", message: thrown instanceof Error ? thrown.message : String(thrown) };
}

/** A control's least and greatest values, if it has any. */
export function rangeOf(control: Control | undefined): { min: number; max: number } {
  return control && "min" in control ? control : { min: 0, max: Infinity };
}

export function optionsOf(control: Control | undefined): string[] {
  return control?.kind === "choice" ? control.options : [];
}

export function isOnGpu(look: Look | undefined): boolean {
  return look?.whyNotGpu === null;
}

/** Whether a control's change leaves the run's result as it is. */
export function isCosmetic(control: Control | undefined): boolean {
  return ["view", "analysis", "page"].includes(control?.group ?? "");
}

/** The quantities that cleaning drives to zero. */
export const OF_DIVERGENCE = ["divb", "divb_symmetric", "psi", "error"];
