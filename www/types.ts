/** The records that pass from Rust through the worker to the page. */

export type Pair = [string, string];
export type Point = [number, number];

export interface Fault {
  /** `told` is a failure that already has its notice. */
  kind: "input" | "engine" | "unstable" | "told";
  message: string;
  line?: number | null;
}

export interface ProblemSummary {
  name: string;
  title: string;
  summary: string;
  opening: string;
}

export interface Control {
  key: string;
  label: string;
  help: string;
  group: "problem" | "engine" | "method" | "cleaning" | "dissipation" | "view" | "analysis" | "page";
  kind: "choice" | "flag" | "integer" | "number" | "tolerance" | "numbers" | "text";
  options?: string[];
  min?: number;
  max?: number;
  value: string;
  default: string;
  number: number | null;
  idle: string | null;
  forbidden: Record<string, string>;
  changesMidway: boolean;
}

/** How many of a named unit make one code unit. A problem with no units has no names. */
export interface Unit {
  factor: number;
  name: string;
}

export interface CaseDescription {
  link: string;
  problem: string;
  title: string;
  summary: string;
  note: { watch: string; physics: string; artefact: string; source: string };
  source: string;
  dimensions: number;
  tEnd: number;
  units: [time: Unit, length: Unit, mass: Unit];
  /** The velocity's growth rate in linear theory. */
  linearGrowth: number | null;
  /** Titles, and settings as in a link. */
  showpieces: Record<string, string>;
  featured: string[];
  plot: string | null;
  comparisons: Record<string, string>;
  controls: Control[];
  idleTools: Record<string, string>;
}

export interface Described {
  case: CaseDescription;
  /** Each variant's title and link, if the case is a comparison. */
  panels: Pair[];
  sweep: [string, [number, string][]] | null;
  /** A label for each option of `show`. */
  quantities: string[];
}

/** How one panel is drawn. */
export interface Look {
  label: string;
  symbol: string;
  unit: string;
  isSigned: boolean;
  isProfile: boolean;
  hasDetails: boolean;
  follows: boolean;
  low: number;
  high: number;
  isLog: boolean;
  palette: number[];
  centre: Point;
  side: number;
  brushRadius: number;
  reference: string | null;
  engine: string;
  /** On the CPU engine, why the GPU is not in use. */
  whyNotGpu: string | null;
  particles: number;
  start: number;
  notices: string[];
}

export interface Scene extends Described {
  looks: Look[];
  columns: string[];
  /** Whether the particles came from a file, which the link does not carry. */
  needsFile: boolean;
}

export interface Progress {
  /** The time and the step are estimates while a GPU plays. */
  time: number;
  step: number;
  dt: number;
  eventsDone: number;
  rows: number;
  unstable: string | null;
  /** The mean divergence error, if it is too large to trust. */
  suspectError: number | null;
}

export interface Overlay {
  lines: number[][];
  arrows: number[][];
  dots: number[];
  outline: number[];
  sinks: [x: number, y: number, radius: number][];
}

export interface Profile {
  along: number[];
  values: number[];
  reference: number[] | null;
  span: Point;
}

export interface Details {
  overlay: Overlay | null;
  profile: Profile | null;
  cut: { along: number[]; values: (number | null)[] } | null;
  error: number | null;
}

/** value = exp(intercept + rate·t) */
export interface Growth {
  rate: number;
  intercept: number;
}

export interface PanelFrame {
  progress: Progress;
  /** For a view that follows, the one that this frame was drawn with. */
  look: Look | null;
  growth: Record<"kinetic" | "magnetic", Growth | null>;
  /** None for a profile, and none while the last picture still holds. */
  picture: ImageBitmap | null;
  details: Details | null;
  /** The history from row `firstRow` on, row after row. */
  firstRow: number;
  rows: Float64Array;
  /** A last row for where the run stands, when it is at rest. */
  present: Float64Array | null;
}

export interface Frame {
  time: number;
  hasEnded: boolean;
  /** The share of the wanted simulated time that the machine managed. */
  pace: number;
  drawingMs: number;
  /** Empty when there is nothing new to show. */
  panels: PanelFrame[];
}

export interface Status {
  link: string;
  engine: "cpu" | "gpu";
  particles: number;
  steps: number;
  time: number;
  seconds: number;
  fingerprint: string;
  unstable?: string;
}

export interface Verdict {
  reproduced: boolean;
  message: string;
}

export interface Preview {
  look: Look;
  picture: ImageBitmap | null;
  details: Details | null;
}

export interface Packed {
  link: string;
  eventsDone: number;
  numbers: Float64Array;
}

export interface Statistics {
  /** The rms Mach and Alfvénic Mach numbers, Re, Rm and Pm. */
  numbers: number[];
  kinetic: number[];
  magnetic: number[];
  densityPdf: Point[];
  fieldPdf: Point[];
}

export interface Findings {
  time: number;
  now: Statistics;
  average: { mean: Statistics; span: Point | null };
}

export interface OpenedFile {
  file: File;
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

/** What the worker says unasked. One with an `origin` begins a new run. */
export interface Bulletin extends Partial<Kept> {
  time?: number;
  engine?: string;
  breakdown?: Breakdown;
  /** Where the helper threads report theirs. */
  alarms?: MessagePort[];
  threads?: "fetching" | "starting" | "running" | "none";
  usesGpu?: boolean;
  gpuRefusal?: string;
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
