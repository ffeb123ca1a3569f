/** A teacher's own lesson, which travels in the link of each of its steps. */

import { faultOf } from "../messages";
import { forNextCase, load } from "../state/actions";
import { dialog, lab, OWN_LESSON, setting } from "../state/store";
import { MOST_BYTES, parseStory, type Story } from "./parse";

/** The link of one step. `text` is the lesson's Markdown, if it is not one of ours. */
export async function linkOfStep(story: Story, index: number, text: string | null): Promise<string> {
  const step = story.steps[index];
  if (!step) throw new Error("there is no such step");
  try {
    const link = await lab.adjusted(step.link, [
      ["lesson", `${story.name}:${index + 1}`],
      ["lesson_text", text ?? "default"],
    ]);
    return step.question ? `${link}&paused=1` : link;
  } catch (thrown) {
    const { kind, message } = faultOf(thrown);
    throw { kind, line: step.line, message: `line ${step.line}: the run of step ${index + 1} is refused: ${message}` };
  }
}

/** A visitor who has chosen the CPU keeps it, unless the step names an engine. */
export function openStep(story: Story, index: number, text: string | null): Promise<void> {
  const isOnCpu = setting("engine") === "cpu";
  return forNextCase(linkOfStep(story, index, text), async (link) => {
    dialog.value = null;
    await load(link + ((isOnCpu || link.includes("precision=64")) && !link.includes("&engine=") ? "&engine=cpu" : ""));
  });
}

/** The lesson, once every step of it is known to run. */
export async function checked(text: string): Promise<Story> {
  const story = parseStory(OWN_LESSON, text);
  for (const index of story.steps.keys()) await linkOfStep(story, index, null);
  return story;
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
    await openStep(await checked(text), 0, text);
  } catch (thrown) {
    throw { ...faultOf(thrown), message: `${file.name}: ${faultOf(thrown).message}` };
  }
}
