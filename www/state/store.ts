/** What the page knows. Only `state/` writes these. */

import { computed, signal } from "@preact/signals";
import type { Bulletin, DifferenceFrame, Pair, PanelFrame, Scene } from "../messages";
import type { Control, Feature, ProblemSummary, TableColumns, Unit } from "../types";

export { lab } from "./solver";

export interface Notice {
  /** A later notice on the same topic replaces this one. */
  topic: string;
  tone: "info" | "good" | "bad";
  text: string;
  action?: { label: string; run: () => void };
}

export type Tool = "inject" | "stir" | "heat" | "dye" | "move" | "turn" | "cut";
export type Dialog =
  | "gallery"
  | "atlas"
  | "lessons"
  | "share"
  | "export"
  | "editor"
  | "template"
  | "writing"
  | "rewriting"
  | "drafts"
  | "benchmark"
  | "columns";
export type Presentation = "present" | "kiosk" | null;

/** The name of the lesson that a link carries. */
export const OWN_LESSON = "own";

export const problems = signal<ProblemSummary[]>([]);
export const scene = signal<Scene | null>(null);
/** Names the course that the panels have taken. What is worked out from a run lasts only as long as this. */
export const run = computed(() => scene.value?.run);
export const panels = signal<PanelFrame[]>([]);
export const difference = signal<DifferenceFrame | null>(null);
/** Each panel's history, as rows in the order of `scene.columns`. */
export const histories = signal<number[][][]>([]);
export const time = signal(0);
export const isPlaying = signal(false);
/** What the worker is doing flat out, if anything. */
export const task = signal<string | null>(null);
/** Set while the GPU's shaders are compiled, with a first picture from the CPU if there is one. */
export const wait = signal<NonNullable<Bulletin["wait"]> | null>(null);
/** What has kept a GPU from working, where the solver's own reason would not say. */
export const gpuTrouble = signal<string | null>(null);
/** A picture's side, in the screen's own pixels. */
export const picturePixels = signal(Math.round(0.7 * Math.min(innerWidth, innerHeight) * devicePixelRatio));
export const notices = signal<Notice[]>([]);
export const isEmbed = signal(/[?&#;]embed=(1|true)\b/i.test(location.href));
export const isFramed = window.parent !== window;
export const isInView = signal(true);
export const dialog = signal<Dialog | null>(null);
export const openDialog = (name: Dialog | null) => (): void => {
  dialog.value = name;
};
/** The last table that was tried, and whether it opened. */
export const table = signal<(TableColumns & { file: File; isOpen: boolean }) | null>(null);
export const CHOOSE_COLUMNS = { label: "Choose columns", run: openDialog("columns") };
export const presentation = signal<Presentation>(null);
/** With none, the one that suits the picture is used. */
export const chosenTool = signal<Tool | null>(null);
/** Whether a changed equation takes effect where the run stands, and not from its start. */
export const changesMidway = signal(false);
export const listsRareSwitches = signal(false);
/** The panel of a comparison that is analysed and saved. */
export const pickedPanel = signal(0);
export const chosenPanel = computed(() =>
  pickedPanel.value < (scene.value?.looks.length ?? 0) ? pickedPanel.value : 0,
);

/** As in the style sheets: a phone either way up, or an upright tablet. */
const narrow = matchMedia("(max-width: 820px), (max-height: 500px)");
export const isNarrow = signal(narrow.matches);
narrow.addEventListener("change", () => {
  isNarrow.value = narrow.matches;
});

const controls = computed(() => new Map(scene.value?.case.controls.map((control) => [control.key, control])));

export function control(key: string): Control | undefined {
  return controls.value.get(key);
}

/** Each panel's look as of the latest frame. */
export const looks = computed(() => scene.value?.looks.map((look, index) => panels.value[index]?.look ?? look) ?? []);

export function setting(key: string): string {
  return control(key)?.value ?? "";
}

/** Each of some keys as the link has it, or with `default`. */
export function asGiven(keys: string[]): Pair[] {
  return keys.map((key) => [key, control(key)?.isGiven ? setting(key) : "default"]);
}

/** Whether the run goes on from a checkpoint, and so has a past that a restart would lose. */
export const isFromCheckpoint = computed(() => {
  const { place, needsFile, looks } = scene.value ?? {};
  return Boolean(place?.origin.isAsSaved && !needsFile && looks?.[0]?.start);
});

/** Whether a change to a control takes effect where the run stands. */
export function isMidway(own: Control | undefined): boolean {
  return Boolean(own?.changesMidway) && (changesMidway.value || isFromCheckpoint.value);
}

/** What any of the panels has. */
export const features = computed(() => new Set<Feature>(scene.value?.looks.flatMap((look) => look.features)));

/** Whether the run has what a control acts on. One that has been changed is always shown. */
export function applies({ group, value, default: usual, needsField }: Control): boolean {
  if (group === "problem" || value !== usual) return true;
  return group === "cleaning" ? features.value.has("divergence") : features.value.has("field") || !needsField;
}

/** The gallery's headings, each with its problems. */
export const groups = computed(() =>
  [...new Set(problems.value.map(({ group }) => group))].map((name): [string, ProblemSummary[]] => [
    name,
    problems.value.filter(({ group }) => group === name),
  ]),
);

/** The Markdown of the lesson that the link carries, and the lesson and step that are open. Either may be empty. */
export const ownLesson = computed(() => (control("lesson_text")?.kind === "prose" ? setting("lesson_text") : ""));
export const lesson = computed(() => setting("lesson") || (ownLesson.value && `${OWN_LESSON}:1`));

/** What a column of the history is shown in. */
export function unitOf(column: string): Unit {
  return scene.value?.shown[scene.value.columns.indexOf(column)] ?? { factor: 1, name: "" };
}

/** A row of the history in the units that a file of it has. */
export function written(row: Iterable<number>): number[] {
  return [...row].map((value, place) => value * (scene.value?.factors[place] ?? 1));
}

export function dismiss(topic: string): void {
  const others = notices.value.filter((notice) => notice.topic !== topic);
  if (others.length < notices.value.length) notices.value = others;
}

export function notify(notice: Notice): void {
  notices.value = [...notices.value.filter(({ topic }) => topic !== notice.topic), notice];
}
