/** The links of a lesson's steps. A teacher's own lesson travels in each of them. */

import { faultOf, type Pair } from "../messages";
import type { Known } from "../state/address";
import { open, queryOf } from "../state/opening";
import { lab, setting, showDialog } from "../state/store";
import { type Bookmark, bookmarkOf } from "./stories";

const valueIn = (pairs: Pair[], wanted: string): string => pairs.find(([key]) => key === wanted)?.[1] ?? "";
const without = (pairs: Pair[], keys: string[]): Pair[] => pairs.filter(([key]) => !keys.includes(key));

function bookmarkIn(pairs: Pair[]): Bookmark | string | null {
  const [lesson, text] = [valueIn(pairs, "lesson"), valueIn(pairs, "lesson_text")];
  return lesson || text ? bookmarkOf(lesson, text) : null;
}

/** A link that names a step and no problem stands for that step's run, with whatever else it sets. */
async function withRunOf(bookmark: Bookmark, pairs: Pair[], depth = 0): Promise<Pair[]> {
  if (valueIn(pairs, "problem") || valueIn(pairs, "file")) return pairs;
  const own = await pairsOfStep(bookmark, depth);
  // A step that has a version of its own is read by that.
  const outer = valueIn(own, "v") ? without(pairs, ["v"]) : pairs;
  return [
    ...without(
      own,
      outer.map(([key]) => key),
    ),
    ...outer,
  ];
}

/** What a step's `run` block holds. It may be the address of a step of another lesson. */
async function pairsOfStep({ story, index }: Bookmark, depth = 0): Promise<Pair[]> {
  const pairs = await lab.pairsOf(story.steps[index]?.link ?? "");
  const pasted = depth === 0 ? bookmarkIn(pairs) : null;
  if (typeof pasted === "string" && !valueIn(pairs, "problem")) throw { kind: "input", message: pasted };
  const whole = pasted && typeof pasted !== "string" ? await withRunOf(pasted, pairs, 1) : pairs;
  // A moment would run to the answer before the guess.
  const spoilers = story.steps[index]?.answers.length ? ["moment"] : [];
  return without(whole, ["lesson", "lesson_text", "embed", "present", "kiosk", ...spoilers]);
}

export async function linkOfStep(bookmark: Bookmark): Promise<string> {
  const { story, index, text } = bookmark;
  try {
    const pairs = await pairsOfStep(bookmark);
    const place = Object.entries({ lesson: `${story.name}:${index + 1}`, lesson_text: text ?? "default" });
    const waits = story.steps[index]?.answers.length || ["1", "true"].includes(valueIn(pairs, "paused"));
    return (await lab.adjusted(queryOf(pairs), place)) + (waits ? "&paused=1" : "");
  } catch (thrown) {
    const [{ kind, message }, line] = [faultOf(thrown), story.steps[index]?.line];
    throw { kind, line, message: `line ${line}: the run of step ${index + 1} is refused: ${message}` };
  }
}

/** However a link came by its lesson, it opens with a run, which waits for any guess. */
export async function linkOfAddress(query: string, pairs: Pair[]): Promise<string> {
  const bookmark = bookmarkIn(pairs);
  if (!bookmark || typeof bookmark === "string") return query;
  const whole = await withRunOf(bookmark, pairs);
  const waits = bookmark.story.steps[bookmark.index]?.answers.length;
  return queryOf(waits ? [...without(whole, ["paused"]), ["paused", "1"]] : whole);
}

/** A visitor who has chosen the CPU keeps it, unless the step names an engine. */
export function openStep(bookmark: Bookmark, known?: Known): Promise<void> {
  const isOnCpu = setting("engine") === "cpu";
  showDialog(null);
  return open(
    linkOfStep(bookmark).then((link) => link + (isOnCpu && !link.includes("&engine=") ? "&engine=cpu" : "")),
    known,
  );
}
