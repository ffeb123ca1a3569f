/** Loading and changing the case. */

import { batch } from "@preact/signals";
import { faultOf, type Pair, type Scene } from "../messages";
import { showInAddressBar } from "./address";
import { explained, interrupt, isLatest, lacksGpu, play, redraw, replacing, report, runTo } from "./playback";
import {
  CHOOSE_COLUMNS,
  changesMidway,
  control,
  dismiss,
  gpuTrouble,
  histories,
  isCosmetic,
  isEmbed,
  isPlaying,
  lab,
  notices,
  notify,
  presentation,
  problems,
  runsBegun,
  scene,
  setting,
  table,
  time,
  wait,
} from "./store";

/** An address that asks for no case gets the ψ-waves at their best. */
const NO_CASE = /^[?#]*((present|kiosk)=1)?$/;

/** The link that shows a problem best. With no name, that of the one that the page opens with. */
export function openingLink(name?: string): string {
  const all = problems.value;
  return (all.find((problem) => problem.name === name) ?? all.find(({ isFirst }) => isFirst))?.opening ?? "";
}

export function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** Runs what the visitor asked for, and shows any failure in place of throwing it. */
export function attempt(work: Promise<unknown>): void {
  work.catch(report);
}

/** Counts the cases that have been asked for. */
let openings = 0;

/** Goes on with what `first` gives, unless another case has been asked for in the meantime. */
export async function forThisCase<T>(first: Promise<T>, next: (result: T) => Promise<void>): Promise<void> {
  const own = openings;
  const result = await first;
  if (own === openings) await next(result);
}

/** Asks for a case whose link is still being made. Of several that wait, only the latest opens. */
export function forNextCase(link: Promise<string>, open: (link: string) => Promise<void>): Promise<void> {
  openings++;
  return forThisCase(link, open);
}

export function opening<T>(work: () => Promise<T>): Promise<T> {
  openings++;
  return replacing(work);
}

export function adopt(next: Scene, isPaused = false): void {
  scene.value = next;
  showInAddressBar(next.case.link, isPaused);
  document.title = `${next.case.title} · psiwave`;
}

export async function begin(next: Scene, shouldPlay: boolean, isPaused = false): Promise<void> {
  const own = interrupt();
  batch(() => {
    notices.value = notices.value.filter(({ topic }) => topic === "recovery");
    const text = [...new Set(next.looks.flatMap((look) => look.notices))].join("\n");
    const action = next.needsFile && table.value?.isOpen ? CHOOSE_COLUMNS : undefined;
    if (text) notify({ topic: "notes", tone: "info", text, action });
    histories.value = [];
    runsBegun.value++;
    adopt(next, isPaused);
  });
  await redraw();
  if (!isLatest(own)) return;
  if (setting("moment")) attempt(reproduceMoment());
  else if (shouldPlay && time.value < next.case.tEnd) play();
}

async function reproduceMoment(): Promise<void> {
  if (!(await runTo(Number(setting("moment").split(":")[0]) / (scene.value?.case.timeFactor ?? 1)))) return;
  const verdict = await lab.verdict();
  if (verdict) notify({ topic: "moment", tone: verdict.reproduced ? "good" : "bad", text: verdict.message });
}

/** Starts a link afresh. If it is refused, the current run stays as it was. */
export async function load(query: string): Promise<void> {
  const { asks, ...next } = await opening(() => lab.load(query));
  isEmbed.value ||= asks.includes("embed");
  presentation.value = asks.includes("kiosk") ? "kiosk" : asks.includes("present") ? "present" : presentation.value;
  const isPaused = asks.includes("paused");
  await begin(next, !isPaused && !prefersStillness(), isPaused);
}

/** As `load`, but a refusal is explained, and the defaults offered. */
export async function loadOrExplain(query: string): Promise<void> {
  try {
    await load(query);
  } catch (thrown) {
    const fault = faultOf(thrown);
    if (fault.kind === "told") throw fault;
    const named = /problem=([a-z0-9-]+)/i.exec(query)?.[1]?.toLowerCase();
    const run = (): void => attempt(load(openingLink(named)));
    const lead = fault.kind === "input" ? "This link cannot be opened." : "The solver could not start.";
    notify({
      topic: "fault",
      tone: "bad",
      text: `${lead} ${explained(fault)}`,
      action: { label: "Use the defaults", run },
    });
    throw fault;
  }
}

/** Opens what the address bar holds. A failure has been shown by the time this settles, so it never rejects. */
export async function loadAddress(query: string): Promise<void> {
  try {
    await loadOrExplain(NO_CASE.test(query) ? `${openingLink()}&${query.replace(/^[?#]*/, "")}` : query);
  } catch (thrown) {
    const fault = faultOf(thrown);
    if (lacksGpu(fault)) await forThisCase(lab.onCpu(query), (link) => loadOnCpu(link, explained(fault))).catch(report);
  }
}

/** A visitor whose link insists on a GPU that is not there still sees the case, and is told. */
async function loadOnCpu(link: string, refusal: string): Promise<void> {
  await load(link);
  gpuTrouble.value ??= refusal.replace(/^.*no GPU engine: /, "");
  notify({ topic: "fault", tone: "bad", text: `${refusal.replace(/\.$/, "")}. The case runs on the CPU instead.` });
}

/** Changes settings. The run goes on if they leave its result alone, and else starts again. */
export async function change(...changes: Pair[]): Promise<void> {
  const [only] = changes;
  if (only && changes.length === 1 && changesMidway.value && control(only[0])?.changesMidway)
    return act(only.join(":"));
  const keepsResult = changes.every(([key]) => isCosmetic(control(key)) && key !== "compare") || only?.[0] === "t_end";
  // A restarted run has no use for the strokes and the shared moment of the old one.
  const dropped: Pair[] = keepsResult ? [] : ["then", "moment"].map((key) => [key, "default"]);
  try {
    const result = await lab.change([...dropped.filter(([key]) => changes.every(([own]) => own !== key)), ...changes]);
    if (result.isFresh) return await begin(result.scene, isPlaying.value || !prefersStillness());
    dismiss("fault");
    adopt(result.scene);
    if (time.value > result.scene.case.tEnd && only?.[0] === "t_end") await runTo(result.scene.case.tEnd);
    else if (!isPlaying.value) await redraw();
  } catch (thrown) {
    wait.value = null;
    // Controls go back to the values in force.
    scene.value = scene.value && { ...scene.value };
    throw thrown;
  }
}

/** Does something to the run where it stands, and records it in the link. */
export async function act(action: string, stroke: number[] = []): Promise<void> {
  adopt(await lab.act(action, stroke));
  if (!isPlaying.value) await redraw();
}

/** A dab of a brush. A run that has ended is given more time, so that the dab can be seen to act. */
export async function dab(brush: string, stroke: number[]): Promise<void> {
  const end = scene.value?.case.tEnd ?? 0;
  if (time.value <= end - 0.1 * naturalLength()) return act(brush, stroke);
  await forThisCase(lab.extend(end + naturalLength()), async (extended) => {
    adopt(extended);
    await forThisCase(act(brush, stroke), async () => {
      if (!isPlaying.value && !prefersStillness()) play();
    });
  });
}

function naturalLength(): number {
  const { tEnd = 0, timeFactor = 1 } = scene.value?.case ?? {};
  return Number(control("t_end")?.default) / timeFactor || tEnd;
}
