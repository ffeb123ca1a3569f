/** What the page knows. Only `state/` writes these. */

import { computed, signal } from "@preact/signals";
import type { Bulletin, DifferenceFrame, PanelFrame, Scene } from "../messages";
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
  "gallery" | "atlas" | "lessons" | "share" | "export" | "editor" | "template" | "writing" | "benchmark" | "columns";
export type Presentation = "present" | "kiosk" | null;

/** The name of the lesson that a link carries. */
export const OWN_LESSON = "own";

export const problems = signal<ProblemSummary[]>([]);
export const scene = signal<Scene | null>(null);
/** Counts the runs that have been started afresh. */
export const runsBegun = signal(0);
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
export const isInView = signal(true);
export const dialog = signal<Dialog | null>(null);
/** The last table that was tried, and whether it opened. */
export const table = signal<(TableColumns & { file: File; isOpen: boolean }) | null>(null);
export const CHOOSE_COLUMNS: NonNullable<Notice["action"]> = {
  label: "Choose columns",
  run: () => {
    dialog.value = "columns";
  },
};
export const presentation = signal<Presentation>(null);
/** With none, the one that suits the picture is used. */
export const chosenTool = signal<Tool | null>(null);
/** Whether a changed equation takes effect where the run stands, and not from its start. */
export const changesMidway = signal(false);
export const listsRareSwitches = signal(false);

const controls = computed(() => new Map(scene.value?.case.controls.map((control) => [control.key, control])));

export function control(key: string): Control | undefined {
  return controls.value.get(key);
}

/** Each panel's look as of the latest frame. */
export const looks = computed(() => scene.value?.looks.map((look, index) => panels.value[index]?.look ?? look) ?? []);

/** Whether a control's change leaves the run's result as it is. */
export function isCosmetic(own: Control | undefined): boolean {
  return ["view", "analysis", "page"].includes(own?.group ?? "");
}

export function setting(key: string): string {
  return control(key)?.value ?? "";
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
  notices.value = notices.value.filter((notice) => notice.topic !== topic);
}

export function notify(notice: Notice): void {
  notices.value = [...notices.value.filter(({ topic }) => topic !== notice.topic), notice];
}
