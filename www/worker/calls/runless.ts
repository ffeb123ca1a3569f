/** Calls that need no open case. */

import type { Pair, Preview, ReadFile } from "../../messages";
import type { FileSchema, ProblemSummary, TableColumns } from "../../types";
import { core } from "../core";
import { halved, parse } from "../links";
import { bytesOf } from "../origin";
import * as sideRuns from "../side-runs";

export { zipSeries as zip } from "../series";

export function problems(): ProblemSummary[] {
  return core.listProblems();
}

export function builtInSource(name: string): string {
  return core.builtInSource(name);
}

export function fileSchema(): FileSchema {
  return core.fileSchema();
}

export function linkOfProblemFile(text: string, link?: string): string {
  return core.linkOfProblemFile(text, link);
}

/** With a `link`, the text is an edit of that case's problem, and takes its settings. */
export function preview(text: string, link?: string): Promise<{ previews: Preview[]; notices: string[] }> {
  return sideRuns.preview(core.linkOfProblemFile(text, link));
}

export function pairsOf(address: string): Pair[] {
  return core.pairsOf(address);
}

export function adjusted(link: string, changes: Pair[]): string {
  return core.adjust(link, changes);
}

export function resultOf(link: string): string {
  return parse(link).described.case.result;
}

/** A changed link at half its resolution, if it has one to lower. */
export function lowered(link: string, changes: Pair[]): { link: string; n: number } | null {
  return halved(core.adjust(link, changes));
}

/** None if the file is no table. */
export async function columnsOf({ file, columns }: ReadFile): Promise<TableColumns | null> {
  return core.columnsOf(file.name, await bytesOf(file), columns);
}

export function seriesTimes(start: number, end: number, interval: number): number[] {
  return [...core.seriesTimes(start, end, interval)];
}
