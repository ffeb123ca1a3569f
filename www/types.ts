// The records that Rust hands the page. `cargo test page_types` writes this file: change them there.

export type SolverFault = { kind: "input" | "engine" | "unstable" | "no gpu" | "gpu loss" | "gpu memory" | "gpu fault", message: string,
/**
 * The message without what its kind and its line already say.
 */
cause: string, line: number | null, };

/**
 * A built-in problem.
 */
export type ProblemSummary = { name: string, title: string, summary: string,
/**
 * Its heading in the gallery.
 */
group: string,
/**
 * Where in the sky it happens.
 */
sky: string, dimensions: number,
/**
 * Whether the page opens with it.
 */
isFirst: boolean,
/**
 * The link that shows it best.
 */
preset: string, };

export type Group = "problem" | "engine" | "method" | "cleaning" | "dissipation" | "view" | "analysis" | "page";

export type Control = { key: string, label: string, help: string, group: Group,
/**
 * What each option of a choice is called.
 */
words: Array<string>,
/**
 * The options that a menu lists only on request.
 */
rare: Array<string>, value: string, default: string,
/**
 * What a formula comes to.
 */
number: number | null,
/**
 * What the page shows the key's numbers in. Its factor starts from the key's own unit.
 */
unit: Unit,
/**
 * Why the control is greyed out.
 */
idle: string | null,
/**
 * Why each greyed-out option is.
 */
forbidden: { [key in string]: string },
/**
 * Those of them that the other solver has.
 */
ofOtherSolver: Array<string>, needsField: boolean, needsOtherSolver: boolean, changesMidway: boolean,
/**
 * Whether the link has it.
 */
isGiven: boolean,
/**
 * Whether each panel of the comparison has its own value.
 */
isVaried: boolean, } & ({ "kind": "choice", options: Array<string>, } | { "kind": "flag" } | { "kind": "integer", min: number, max: number, } | { "kind": "number", min: number, max: number, } | { "kind": "tolerance", min: number, max: number, } | { "kind": "numbers", count: number, } | { "kind": "text" } | { "kind": "prose" });

/**
 * How many of a named unit make one code unit.
 */
export type Unit = { factor: number, name: string, };

export type Note = {
/**
 * Where in the sky this happens.
 */
sky: string, watch: string, physics: string, artefact: string, source: string, };

export type ShownUnits = { time: Unit, length: Unit, speed: Unit, field: Unit, };

export type CaseDescription = { link: string,
/**
 * The same for any two cases that show the same runs.
 */
result: string, problem: string, title: string, summary: string, note: Note, source: string, dimensions: number,
/**
 * In a comparison, the latest of its panels' ends.
 */
tEnd: number, units: ShownUnits,
/**
 * What take a time and a length from code units to those of the keys.
 */
timeFactor: number, lengthFactor: number,
/**
 * Whether the growth plot is of the velocity, and not of the field.
 */
isGrowthKinetic: boolean, featured: Array<string>, plot: string | null, comparisons: { [key in string]: string }, showpieces: { [key in string]: string }, controls: Array<Control>,
/**
 * Why each brush, or `clean`, is greyed out.
 */
idleTools: { [key in string]: string }, };

/**
 * What changes have left out of the link, and a later change may need.
 */
export type SetAside = {
/**
 * Settings that gave way, and come back once they apply again.
 */
settings: Array<[string, string]>,
/**
 * The point that a 3D view turns about. A link has only where it lies in the picture's plane.
 */
pivot: [number, number, number] | null, };

export type Sweep = { key: string,
/**
 * Whether a change on the way sets that key anew.
 */
isOverridden: boolean,
/**
 * One for each panel that can be swept: its title, and each value with its link.
 */
series: Array<[string, Array<[number, string]>]>, };

export type Described = { case: CaseDescription,
/**
 * Each variant's title and link, if the case is a comparison.
 */
panels: Array<[string, string]>, sweep: Sweep | null,
/**
 * A label for each option of `show`.
 */
quantities: Array<string>,
/**
 * What takes each column of the history from code units to those of a history file.
 */
factors: Array<number>,
/**
 * What each is shown in.
 */
shown: Array<Unit>, };

export type Feature = "field" | "divergence" | "waves" | "iterations" | "motion" | "heat" | "gravity" | "work" | "sinks" | "particles";

/**
 * How one panel is drawn.
 */
export type Look = { label: string, symbol: string, unit: string, isSigned: boolean, isProfile: boolean,
/**
 * Whether the picture needs anything that only `Particles` can give.
 */
hasDetails: boolean,
/**
 * Whether all this changes from frame to frame.
 */
follows: boolean, low: number, high: number, isLog: boolean, palette: Array<number>,
/**
 * Each round value on the colour bar, with its place from 0 to 1.
 */
ticks: Array<[number, number]>,
/**
 * Whether the picture is light on a night sky, and the edges of its box if they are drawn.
 */
isGlow: boolean, edges: Array<Array<number>>, features: Array<Feature>,
/**
 * The options of `show` that can show something.
 */
quantities: Array<string>,
/**
 * The middle and the side of the picture, in its plane.
 */
centre: [number, number], side: number, brushRadius: number, reference: string | null,
/**
 * The symbol of what the error against the reference is taken in.
 */
judged: string, engine: string, isSoftware: boolean,
/**
 * On the CPU engine, why the GPU is not in use.
 */
whyNotGpu: string | null,
/**
 * How many `elements` the run has.
 */
particles: number, elements: "particles" | "cells", start: number, end: number,
/**
 * How long the fastest signal takes to cross the box at the start.
 */
crossingTime: number,
/**
 * Whether it has individual steps, and can be drawn between their synchronisations.
 */
hasSubsteps: boolean, notices: Array<string>, };

export type Progress = {
/**
 * The time and the step are estimates while a GPU plays.
 */
time: number, step: number,
/**
 * Steps and, with individual steps, the substeps between their synchronisations. `dt` is the length of the next.
 */
moves: number, dt: number, isUnsynchronised: boolean, eventsDone: number, rows: number, unstable: string | null,
/**
 * The warning, while the mean divergence error is too large to trust.
 */
suspectError: string | null, };

export type Overlay = {
/**
 * Each line's points, with its width at each from 0 to 1.
 */
lines: Array<Array<[number, number, number]>>,
/**
 * Each arrow as a line that takes in its head: x, y, x, y…
 */
arrows: Array<Array<number>>, dots: Array<number>, outline: Array<number>,
/**
 * Each sink's x, y and radius.
 */
sinks: Array<[number, number, number]>, };

export type Profile = {
/**
 * In rising order.
 */
along: Array<number>, values: Array<number>, reference: Array<number> | null,
/**
 * The ends of the horizontal axis.
 */
span: [number, number], };

export type Cut = { along: Array<number>, values: Array<number | null>, };

export type Details = { overlay: Overlay | null, profile: Profile | null, cut: Cut | null,
/**
 * Against the reference solution.
 */
error: number | null,
/**
 * Whether a brush has made that solution another problem's.
 */
isDisturbed: boolean, };

/**
 * One panel less another.
 */
export type Difference = {
/**
 * The mean difference, over the mean size of the two.
 */
size: number,
/**
 * In a picture, the difference at each end of the colours.
 */
reach: number, profile: Profile | null, };

/**
 * value = exp(intercept + rate·t)
 */
export type Growth = { rate: number, intercept: number, };

/**
 * How fast a run grows, as the page and the command line report it.
 */
export type GrowthRate = {
/**
 * The column of the history that was fitted.
 */
energy: "kinetic" | "magnetic",
/**
 * That energy's fit, in code units.
 */
fit: Growth,
/**
 * In e-foldings for each unit of the user's time.
 */
rate: number,
/**
 * What grows at that rate, in words.
 */
of: string,
/**
 * The rate in linear theory, if the problem gives one.
 */
theory: number | null, };

/**
 * Where a run stands.
 */
export type Status = {
/**
 * The query that reproduces the run.
 */
link: string,
/**
 * `cpu` or `gpu`.
 */
engine: "cpu" | "gpu",
/**
 * How many gas particles there are, less those that sinks have taken, or how many cells.
 */
particles: number,
/**
 * Steps taken, a shortened last one included.
 */
steps: number,
/**
 * The simulated time.
 */
time: number,
/**
 * Wall time spent stepping.
 */
seconds: number,
/**
 * A hash of the state.
 */
fingerprint: string,
/**
 * Why the run stopped, if it went unstable.
 */
unstable?: string, };

/**
 * Whether a run reproduced a shared moment, and how that was judged.
 */
export type Verdict = {
/**
 * Whether the run matched the sender's.
 */
reproduced: boolean,
/**
 * One sentence that says how closely.
 */
message: string, };

/**
 * Spectra, PDFs and Mach and Reynolds numbers.
 */
export type Statistics = {
/**
 * One for each of `NUMBERS`, or NaN where it has no meaning.
 */
numbers: Array<number>,
/**
 * The kinetic energy in each shell of k, from 0 waves a box.
 */
kinetic: Array<number>,
/**
 * The magnetic energy in each shell.
 */
magnetic: Array<number>,
/**
 * Points of the PDF of ln(ρ/ρ₀).
 */
densityPdf: Array<[number, number]>,
/**
 * Points of the PDF of log₁₀ B².
 */
fieldPdf: Array<[number, number]>, };

export type Findings = { time: number,
/**
 * As they are shown. There is no mean before `average_from`.
 */
now: Statistics, mean: Statistics | null, };

/**
 * One of a table's columns, for the user to say what it means.
 */
export type TableColumn = { heading: string,
/**
 * Its first value.
 */
sample: string, meaning: string, unit: string, };

export type TableColumns = { columns: Array<TableColumn>,
/**
 * What a column may mean, besides `none`.
 */
meanings: Array<string>, };

/**
 * `plain` is text or a number that is no formula.
 */
export type Holds = "table" | "list" | "formula" | "plain";

export type FileEntry = { name: string, help: string, holds: Holds,
/**
 * Those of a table, or of each table of a list.
 */
entries: Array<FileEntry>,
/**
 * If there are any, the value is one of these.
 */
words: Array<string>, };

export type FileSchema = { entries: Array<FileEntry>,
/**
 * What formulas may use, each with its help.
 */
variables: Array<[string, string]>, functions: Array<[string, string]>, };
