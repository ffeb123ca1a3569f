/** Opens panels: from a link, from the file that the visitor opened, or from a checkpoint. */

import type { ReadFile } from "../messages";
import { core, type Panel } from "./core";

/** As the settings for a file, this changes its engine and nothing else. */
const ONLY_CPU = "?engine=cpu";

export async function bytesOf(file: File): Promise<Uint8Array> {
  core.checkFileSize(file.size);
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw { kind: "input", message: "the file could not be read" };
  }
}

/** A copy that outlasts both the worker and the file on the disk. */
export async function copyOf(file: File): Promise<File> {
  return new File([(await bytesOf(file)) as BlobPart], file.name);
}

/** Opens a file with the settings that it holds. */
export async function openAsSaved(
  { file, columns }: ReadFile,
  isOnCpu: boolean,
  timelineBytes: number,
): Promise<Panel> {
  return core.Panel.openFile(file.name, await bytesOf(file), isOnCpu ? ONLY_CPU : undefined, columns, timelineBytes);
}

/** Opens a link, with the particles of `opened` if there is one. */
export async function openLink(link: string, opened: ReadFile | null, timelineBytes: number): Promise<Panel> {
  if (!opened) return core.Panel.open(link, timelineBytes);
  return core.Panel.openFile(opened.file.name, await bytesOf(opened.file), link, opened.columns, timelineBytes);
}

/** Frees the panel and gives null if it cannot follow the link. */
export async function following(panel: Panel, link: string): Promise<Panel | null> {
  if (await panel.adopt(link)) return panel;
  panel.free();
  return null;
}
