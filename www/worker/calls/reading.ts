/** Calls that take numbers and files from the runs where they stand. */

import { transfer } from "comlink";
import type { Packed } from "../../messages";
import type { Status, Verdict } from "../../types";
import { core } from "../core";
import { need, playerOf } from "../current";
import { Late } from "../late";
import * as ranges from "../ranges";

/** With no `panel`, the first's, under the link of the whole case. */
export async function status(panel?: number): Promise<Status> {
  const status = await playerOf(panel ?? 0).panel.status();
  return panel === undefined ? { ...status, link: need().link } : status;
}

/** Which particle sets the first panel's step, if the run crawls. */
export function crawl(): Promise<string | undefined> {
  return need().playback.first.panel.crawl();
}

/** One of a series has its `number`, and the `interval` between them. */
export async function dump(format: string, panel = 0, number = 0, interval?: number): Promise<Uint8Array> {
  const bytes = await playerOf(panel).panel.dump(format, number, interval);
  return transfer(bytes, [bytes.buffer]);
}

export function history(format: string, panel = 0): Promise<Uint8Array> {
  return playerOf(panel).panel.history(format);
}

/** A panel's particles with its own case, for the analysis. None if the `run` is over. */
export async function packed(run: string, index: number): Promise<Packed | null> {
  if (run !== need().run) return null;
  const { panel, progress } = playerOf(index);
  const link = panel.link();
  const pack = (numbers: Float64Array): Packed =>
    transfer({ link, eventsDone: progress.eventsDone, numbers }, [numbers.buffer]);
  const canBeLate = need().playback.isStreaming && !progress.isUnsynchronised;
  return canBeLate ? Late.of(panel.packedLate().then(pack)) : pack(await panel.packed());
}

export async function momentLink(): Promise<string> {
  const { link, playback } = need();
  await playback.rest();
  return core.adjust(link, [["moment", await playback.first.panel.moment()]]);
}

/** Whether the first panel, standing at its link's moment, reproduces it. */
export async function verdict(): Promise<Verdict | null> {
  const { link, playback } = need();
  return playback.first.panel.verdict(link);
}

export function fittedRange(): Promise<string> {
  return ranges.fittedRange(need().playback);
}
