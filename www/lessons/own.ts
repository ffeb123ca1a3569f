/** A teacher's own lesson: checking it, and opening it from a file. */

import { type Fault, faultOf } from "../messages";
import { OWN_LESSON } from "../state/store";
import { linkOfStep, openStep } from "./links";
import { formulasIn } from "./markdown";
import { mistakeIn } from "./Prose";
import { MOST_BYTES, parseStory, passagesOf, type Story } from "./parse";

/** The lesson, once every step of it is known to run. */
export async function checked(text: string): Promise<Story> {
  const story = parseStory(OWN_LESSON, text);
  for (const index of story.steps.keys()) await linkOfStep({ story, index, text: null });
  return story;
}

/** The first formula that cannot be typeset. The lesson still plays, with that one in red. */
export function faultOfFormulas(story: Story, text: string): Fault | null {
  for (const formula of formulasIn(passagesOf(story))) {
    const mistake = mistakeIn(formula);
    if (!mistake) continue;
    const line = text.slice(0, Math.max(0, text.indexOf(formula.tex.trim().split("\n")[0] ?? ""))).split("\n").length;
    return { kind: "input", line, message: `line ${line}: this formula cannot be typeset: ${mistake}` };
  }
  return null;
}

/** Windows saves text as UTF-16 too, with a mark that says so. */
async function textOf(file: File): Promise<string> {
  if (file.size > 2 * MOST_BYTES + 2) throw { kind: "input", message: `a lesson may have ${MOST_BYTES} bytes` };
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw { kind: "input", message: "it is not Unicode text; save it as UTF-8" };
  }
}

export async function openLessonFile(file: File): Promise<void> {
  try {
    const text = await textOf(file);
    await openStep({ story: await checked(text), index: 0, text });
  } catch (thrown) {
    throw { ...faultOf(thrown), message: `${file.name}: ${faultOf(thrown).message}` };
  }
}
