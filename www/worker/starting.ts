/** Starts a case's panels afresh, from its links or from the file that it began from. */

import type { OpenedFile, Origin } from "../messages";
import type { Described } from "../types";
import type { Panel } from "./core";
import { begin, current } from "./current";
import { linksOf, type Parsed, settingOf } from "./links";
import { following, openAsSaved, openLink } from "./origin";
import { SEEK_SLICE_MS } from "./playback";
import { Player } from "./player";
import { restraint, timelineBytes } from "./restraint";
import { whileCompiling } from "./side-runs";

/** The opened file, if this case's particles are in it. */
export function fileFor(described: Described, opened = current?.origin.opened): OpenedFile | null {
  return opened?.source === described.case.source ? opened : null;
}

export async function openAll(parsed: Parsed, opened: OpenedFile | null): Promise<Player[]> {
  const [links, players] = [linksOf(parsed.described), [] as Player[]];
  try {
    for (const link of links) players.push(new Player(await openLink(link, opened, timelineBytes() / links.length)));
    // A stroke that is due at the start belongs in the first picture.
    if (settingOf(parsed, "then")) for (const player of players) await player.seek(player.progress.time, SEEK_SLICE_MS);
  } catch (thrown) {
    for (const player of players) player.free();
    throw thrown;
  }
  return players;
}

/** The file that a run began from, as it was saved, if that can follow a link. */
export async function asSaved({ opened, isAsSaved }: Origin, link: string, isOnCpu: boolean): Promise<Panel | null> {
  return isAsSaved && opened ? following(await openAsSaved(opened, isOnCpu, timelineBytes()), link) : null;
}

/** With an `origin`, the case starts from the file that it once did. */
export async function start(parsed: Parsed, origin?: Origin): Promise<void> {
  const { case: described, panels } = parsed.described;
  const saved = origin && panels.length === 0 && (await asSaved(origin, described.link, restraint.isOnCpu));
  if (saved) return begin(parsed, [new Player(saved)], origin);
  const opened = fileFor(parsed.described, origin?.opened ?? undefined);
  // While the same problem is prepared anew, its last picture serves.
  const isNew = !opened && described.source !== current?.described.case.source;
  const players = await whileCompiling(() => openAll(parsed, opened), parsed, isNew);
  begin(parsed, players, { opened, isAsSaved: false });
}
