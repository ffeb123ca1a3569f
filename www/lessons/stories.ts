/** The built-in lessons, and finding the step that a link names. */

import { faultOf } from "../messages";
import { OWN_LESSON } from "../state/store";
import { parseStory, type Story } from "./parse";

/** A step of a lesson. `text` is the lesson's Markdown, if it is not one of ours. */
export interface Bookmark {
  story: Story;
  index: number;
  text: string | null;
}

const FILES = import.meta.glob<string>("./*.md", { query: "?raw", import: "default", eager: true });
export const STORIES = Object.entries(FILES)
  .sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }))
  .map(([file, markdown]) => parseStory(file, markdown));

/** From the values of the keys `lesson` and `lesson_text`. Where there is no such step, it says why. */
export function bookmarkOf(lesson: string, text: string): Bookmark | string {
  const [name = "", number = "1"] = (lesson || OWN_LESSON).trim().toLowerCase().split(":");
  const [isOwn, index] = [name === OWN_LESSON && text !== "", Number(number) - 1];
  try {
    const story = isOwn ? parseStory(OWN_LESSON, text) : STORIES.find((own) => own.name === name);
    return story?.steps[index] ? { story, index, text: isOwn ? text : null } : "There is no such lesson or step.";
  } catch (thrown) {
    return `The lesson in this link cannot be read: ${faultOf(thrown).message}.`;
  }
}
