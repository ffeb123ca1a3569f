import { openFile } from "../state/files";

/** Opens a lesson, or else whatever the solver makes of the file. */
export async function openAnyFile(file: File): Promise<void> {
  if (!/\.(md|markdown)(\.txt)?$/i.test(file.name)) return openFile({ file });
  await (await import("../lessons/own")).openLessonFile(file);
}
