/** What the page knows. Other folders read these, and change them only through functions of `state/`. */

import { computed } from "@preact/signals";
import type { Bulletin, DifferenceFrame, Pair, PanelFrame, Scene } from "../messages";
import type { Control, Feature, ProblemSummary, TableColumns, Unit } from "../types";
import { held, set } from "./held";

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

export const problems = held<ProblemSummary[]>([]);
export const scene = held<Scene | null>(null);
/** Names the course that the panels have taken. What is worked out from a run lasts only as long as this. */
export const run = computed(() => scene.value?.run);
export const panels = held<PanelFrame[]>([]);
export const difference = held<DifferenceFrame | null>(null);
/** Each panel's history, as rows in the order of `scene.columns`. */
export const histories = held<number[][][]>([]);
export const time = held(0);
export const isPlaying = held(false);
/** What the worker is doing flat out, if anything. */
export const task = held<string | null>(null);
/** Set while the GPU's shaders are compiled, with a first picture from the CPU if there is one. */
export const wait = held<NonNullable<Bulletin["wait"]> | null>(null);
/** What has kept a GPU from working, where the solver's own reason would not say. */
export const gpuTrouble = held<string | null>(null);
/** A picture's side, in the screen's own pixels. */
export const picturePixels = held(Math.round(0.7 * Math.min(innerWidth, innerHeight) * devicePixelRatio));
export const notices = held<Notice[]>([]);
export const isEmbed = held(/[?&#;]embed=(1|true)\b/i.test(location.href));
export const isFramed = window.parent !== window;
export const isInView = held(true);
new IntersectionObserver((entries) => set(isInView, entries.at(-1)?.isIntersecting ?? true)).observe(document.body);
export const dialog = held<Dialog | null>(null);
export const showDialog = (name: Dialog | null): void => set(dialog, name);
export const openDialog = (name: Dialog | null) => (): void => showDialog(name);
/** The draft that has been chosen from the list, for the editor to open. */
export const pickedDraft = held<string | null>(null);
export const pickDraft = (id: string | null): void => set(pickedDraft, id);
/** The last table that was tried, and whether it opened. */
export const table = held<(TableColumns & { file: File; isOpen: boolean }) | null>(null);
export const CHOOSE_COLUMNS = { label: "Choose columns", run: openDialog("columns") };
export const presentation = held<Presentation>(null);
/** With none, the one that suits the picture is used. */
export const chosenTool = held<Tool | null>(null);
export const chooseTool = (tool: Tool): void => set(chosenTool, tool);
/** Whether a changed equation takes effect where the run stands, and not from its start. */
export const changesMidway = held(false);
export const changeMidway = (isOn: boolean): void => set(changesMidway, isOn);
export const listsRareSwitches = held(false);
export const listRareSwitches = (isOn: boolean): void => set(listsRareSwitches, isOn);
/** The panel of a comparison that is analysed and saved. */
export const pickedPanel = held(0);
export const pickPanel = (index: number): void => set(pickedPanel, index);
export const chosenPanel = computed(() =>
  pickedPanel.value < (scene.value?.looks.length ?? 0) ? pickedPanel.value : 0,
);

/** As in the style sheets: a phone either way up, or an upright tablet. */
const narrow = matchMedia("(max-width: 820px), (max-height: 500px)");
export const isNarrow = held(narrow.matches);
narrow.addEventListener("change", () => {
  set(isNarrow, narrow.matches);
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
  if (others.length < notices.value.length) set(notices, others);
}

export function notify(notice: Notice): void {
  set(notices, [...notices.value.filter(({ topic }) => topic !== notice.topic), notice]);
}
