/** Opening a case: from a link, from the address bar, or from the browser's history. */

import { batch } from "@preact/signals";
import { ASKS, faultOf, type Pair } from "../messages";
import { arrive, asksForPause, beginEntry, type Known } from "./address";
import { held, set } from "./held";
import { explained, interrupt, isLatest, play, redraw, replacing, report, runTo } from "./playback";
import {
  asGiven,
  CHOOSE_COLUMNS,
  gpuTrouble,
  isEmbed,
  lab,
  notices,
  notify,
  pickedPanel,
  presentation,
  problems,
  scene,
  setting,
  table,
  time,
} from "./store";
import { askForCase, attempt, forThisCase } from "./turns";
import { forgetUndoing } from "./undoing";
import { NEW_VISIT, note, visit } from "./visit";

/** Counts the cases that have opened, and not their restarts. */
export const opened = held(0);

/** Turns a link that names a lesson into the one that its step is to open with. */
let linkOfLesson: (query: string, pairs: Pair[]) => Promise<string> = async (query) => query;

export function readLessonsWith(reader: typeof linkOfLesson): void {
  linkOfLesson = reader;
}

/** The link that shows a problem best. With no name, that of the one that the page opens with. */
export function presetLink(name?: string): string {
  const all = problems.value;
  return (all.find((problem) => problem.name === name) ?? all.find(({ isFirst }) => isFirst))?.preset ?? "";
}

export function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** The command line's words for a table's columns, as the page has them. */
export function inPageWords(text: string): string {
  return text.replace(/--columns:?(?: '([^']*)'| (\S+[=,]\S*[^\s,.;]))?/g, (_, quoted?: string, plain?: string) => {
    const choice = (quoted ?? plain)?.replaceAll("=", " as ").replaceAll("none", "not used").replaceAll(",", ", ");
    return choice ? `Choose columns (${choice})` : "Choose columns";
  });
}

async function reproduceMoment(): Promise<void> {
  if (!(await runTo(Number(setting("moment").split(":")[0]) / (scene.value?.case.timeFactor ?? 1)))) return;
  const verdict = await lab.verdict();
  if (verdict) notify({ topic: "moment", tone: verdict.reproduced ? "good" : "bad", text: verdict.message });
}

/** Shows a run that the worker has started afresh. */
export async function begin(shouldPlay: () => boolean): Promise<void> {
  const own = interrupt();
  set(
    notices,
    notices.value.filter(({ topic }) => topic === "recovery"),
  );
  await redraw();
  if (!scene.value) return;
  const { looks, needsFile, case: described } = scene.value;
  const text = inPageWords([...new Set(looks.flatMap((look) => look.notices))].join("\n"));
  const action = needsFile && table.value?.isOpen ? CHOOSE_COLUMNS : undefined;
  if (text) notify({ topic: "notes", tone: "info", text, action });
  if (!isLatest(own)) return;
  if (setting("moment")) attempt(reproduceMoment());
  else if (shouldPlay() && !prefersStillness() && time.value < described.tEnd) play();
}

/** The same for another case. */
export async function beginVisit(shouldPlay: () => boolean, known = NEW_VISIT): Promise<void> {
  forgetUndoing();
  set(visit, known);
  set(pickedPanel, 0);
  await begin(shouldPlay);
  const ofView = scene.value?.case.controls.filter(({ group }) => group === "view") ?? [];
  if (visit.value === known && !known.firstView) note({ firstView: asGiven(ofView.map(({ key }) => key)) });
  set(opened, opened.value + 1);
}

/** Starts a link afresh, unless another is asked for before it is ready. If it is refused, the current run stays. */
export async function load(link: string | Promise<string>, { visit: known, place }: Known = {}): Promise<void> {
  const isWanted = askForCase();
  const given = await link;
  const pairs = isWanted() ? await lab.pairsOf(given) : [];
  const query = pairs.some(([key]) => key.startsWith("lesson")) ? await linkOfLesson(given, pairs) : given;
  if (!isWanted()) return;
  const { asks, link: whole } = await replacing(() => lab.load(query, place));
  if (!place && whole !== scene.value?.case.link) beginEntry();
  batch(() => {
    set(isEmbed, isEmbed.value || asks.includes("embed"));
    set(presentation, asks.includes("kiosk") ? "kiosk" : asks.includes("present") ? "present" : presentation.value);
    set(asksForPause, asks.includes("paused"));
  });
  await beginVisit(() => !asks.includes("paused"), known);
}

/** As `load`, but a refusal is explained, and the defaults offered. */
export async function loadOrExplain(link: string | Promise<string>, options?: Known): Promise<void> {
  try {
    await load(link, options);
  } catch (thrown) {
    const fault = faultOf(thrown);
    if (fault.kind === "told") throw fault;
    const named = /problem=([a-z0-9-]+)/i.exec(await Promise.resolve(link).catch(() => ""))?.[1]?.toLowerCase();
    const lead = ["input", "no gpu"].includes(fault.kind)
      ? "This link cannot be opened."
      : "The solver could not start.";
    const action = { label: "Use the defaults", run: (): void => attempt(load(presetLink(named))) };
    notify({ topic: "fault", tone: "bad", text: `${lead} ${explained(fault)}`, action });
    throw fault;
  }
}

/** Opens a link for the visitor, on the CPU if it insists on a GPU that is not there. Any failure has been shown by its end. */
export async function open(link: string | Promise<string>, options?: Known): Promise<void> {
  try {
    await loadOrExplain(link, options);
  } catch (thrown) {
    const fault = faultOf(thrown);
    if (fault.kind !== "no gpu") return;
    const onCpu = async (query: string): Promise<void> => {
      await load(query, options);
      set(gpuTrouble, gpuTrouble.value ?? fault.cause ?? null);
      const text = `${explained(fault).replace(/\.$/, "")}. The case runs on the CPU instead.`;
      notify({ topic: "fault", tone: "bad", text });
    };
    await forThisCase(lab.pairsOf(await link).then(withCpu), onCpu).catch(report);
  }
}

/** It ends in an ampersand, as a full stop there would be taken for that of a sentence round the link. */
export function queryOf(pairs: Pair[]): string {
  return `?${pairs.map((pair) => `${pair.map(encodeURIComponent).join("=")}&`).join("")}`;
}

function withCpu(pairs: Pair[]): string {
  return queryOf([...pairs.filter(([key]) => key !== "engine"), ["engine", "cpu"]]);
}

/** An address that asks for no case gets the ψ-waves at their best. */
async function linkOfAddress(address: string): Promise<string> {
  const pairs = await lab.pairsOf(address);
  const asksForCase = pairs.some(([key]) => !ASKS.some((ask) => ask === key));
  return asksForCase ? address : `${presetLink()}&${queryOf(pairs).slice(1)}`;
}

/** Opens the first case of a visit. */
export async function start(): Promise<void> {
  try {
    set(problems, await lab.problems());
  } catch (thrown) {
    return report(thrown);
  }
  await openAddress();
}

export function openAddress(): Promise<void> {
  return arrive(async (known) => {
    const before = opened.value;
    await open(linkOfAddress(location.search + location.hash), known);
    return opened.value !== before;
  });
}
