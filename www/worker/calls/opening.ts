/** Calls that open a case: from a link, from a file, or from what a broken worker left. */

import { inUnit } from "../../format";
import type { Ask, Kept, Place, ReadFile } from "../../messages";
import type { Panel } from "../core";
import { begin, current, NOTHING_SET_ASIDE, need, replace } from "../current";
import { asksOf, parse, settingOf } from "../links";
import { copyOf, openAsSaved, openLink } from "../origin";
import { Player } from "../player";
import { powerOf, withPower } from "../power";
import { restrained, restraint, timelineBytes } from "../restraint";
import { ResumedPlayer } from "../resumed-player";
import { asSaved, fileFor, openAll, start } from "../starting";

export { restrain } from "../restraint";

/** Starts a case afresh, as it was if it has been open before. `asks` are what the link asked of the page. */
export async function load(query: string, before?: Partial<Place>): Promise<{ link: string; asks: Ask[] }> {
  const asked = parse(query);
  await start(restraint.isOnCpu ? parse(restrained(query)) : asked, before?.origin);
  const { link } = Object.assign(need(), { setAside: before?.setAside ?? NOTHING_SET_ASIDE });
  return { link, asks: asksOf(asked) };
}

export async function openFile(picked: ReadFile): Promise<void> {
  const read = { ...picked, file: await copyOf(picked.file) };
  const player = new Player(await openAsSaved(read, restraint.isOnCpu, timelineBytes()));
  const parsed = parse(player.panel.link(), player.progress.eventsDone);
  const source = player.panel.needsFile() ? parsed.described.case.source : null;
  begin(parsed, [player], { opened: { ...read, source }, isAsSaved: true });
}

/** Takes over the run of a worker that broke down, and says from when and on what it goes on. */
export async function resume({ origin, link: asKept, look, checkpoint }: Kept): Promise<string> {
  const link = restrained(asKept);
  const parsed = parse(link);
  const opened = fileFor(parsed.described, origin.opened);
  // The link has the last word: a checkpoint may be from before the run left the GPU.
  const isOnCpu = settingOf(parsed, "engine") === "cpu";
  const fromStart = async (own: string): Promise<Panel> =>
    (await asSaved(origin, own, isOnCpu)) ?? openLink(own, opened, timelineBytes());
  let players: Player[];
  if (parsed.described.panels.length > 0) players = await openAll(parsed, opened);
  else {
    const kept = checkpoint && { file: new File([checkpoint.bytes as BlobPart], "kept.npz"), source: null };
    const panel = await asSaved({ opened: kept ?? null, isAsSaved: true }, link, isOnCpu);
    const player = panel ? new ResumedPlayer(panel, link, look, fromStart) : new Player(await fromStart(link));
    await player.adopt(link);
    players = [player];
  }
  const { time, first } = replace(parsed, players, origin).playback;
  return `t = ${inUnit(time, parsed.described.case.units.time)} on ${first.look.engine}`;
}

export async function power(): Promise<number> {
  return current && !restraint.isFrugal ? powerOf(current.playback.first.look) : 1;
}

/** A link of the gallery, at the resolution that suits this machine. */
export async function suited(link: string): Promise<string> {
  return withPower(link, await power());
}
