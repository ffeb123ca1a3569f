/** Calls that change the open case. Its runs go on where they can. */

import { rounded } from "../../format";
import { isCosmetic, OF_DIVERGENCE, type Origin, type Outcome, type Pair, type Place } from "../../messages";
import { core } from "../core";
import { caughtUp, nameOfNewRun, need } from "../current";
import { controlOf, linksOf, parse, settingOf } from "../links";
import { betterRange } from "../ranges";
import { restrained } from "../restraint";
import { start } from "../starting";

/** Goes on with the same runs if the new link allows it, and else starts afresh. */
async function follow(link: string, eventsAdded = 0, origin?: Origin): Promise<Outcome> {
  const current = caughtUp();
  const { playback, eventsDone } = current;
  const [parsed, was] = [parse(link, eventsDone + eventsAdded), playback.leader.progress.time];
  const links = linksOf(parsed.described);
  let isAdopted = links.length === playback.players.length;
  for (const [index, player] of playback.players.entries()) {
    isAdopted &&= await player.adopt(links[index] ?? link);
  }
  if (!isAdopted) {
    await start(parsed, origin);
    need().setAside = current.setAside;
    return { isFresh: true, hasGoneBack: false };
  }
  const { time, eventsDone: stillDone } = playback.leader.progress;
  const hasLostEvents = stillDone < eventsDone;
  Object.assign(current, parsed, { link, run: hasLostEvents ? nameOfNewRun() : current.run });
  playback.takeEnds();
  return { isFresh: false, hasGoneBack: hasLostEvents || time < was };
}

/** The link, with its strokes at their times if `changes` would give its steps other times. */
async function linkFor(changes: Pair[]): Promise<string> {
  const current = caughtUp();
  const movesSteps = ([key]: Pair): boolean =>
    ["compare", "sweep"].includes(key) || !(isCosmetic(controlOf(current, key)) || ["then", "t_end"].includes(key));
  if (!changes.some(movesSteps) || !settingOf(current, "then")) return current.link;
  await current.playback.rest();
  return current.playback.leader.panel.byTime(caughtUp().link);
}

/** A quantity that `isNew` to the picture gets another range, if its usual one does not suit this moment. */
export async function change(changes: Pair[], isNew = false): Promise<Outcome> {
  const [link, setAside] = core.change(await linkFor(changes), changes, need().setAside);
  const outcome = await follow(restrained(link));
  const current = Object.assign(need(), { setAside });
  const decays = OF_DIVERGENCE.includes(settingOf(current, "show") ?? "");
  const range = isNew && (await betterRange(current.playback, decays));
  if (range) await follow(core.adjust(current.link, [["range", range]]));
  return outcome;
}

/** Goes back to the case as it was before a change. */
export async function revert({ link, origin, setAside }: Place): Promise<Outcome> {
  const outcome = await follow(restrained(link), 0, origin);
  need().setAside = setAside;
  return outcome;
}

/** Records `clean`, `key:value` or a brush's dab where the run stands, and carries it out. */
export async function act(action: string, stroke: number[]): Promise<void> {
  await need().playback.rest();
  const { link, playback, described, eventsDone } = caughtUp();
  const { leader, players, time } = playback;
  const isShared = players.length > 1 || described.sweep !== null;
  const event = leader.panel.event(action, new Float64Array(stroke), isShared ? time : undefined);
  await follow(core.addEvent(link, eventsDone, event), 1);
  await need().playback.seekAllTheWay(time);
  need().playback.isTouched = true;
}

/** Moves the end of the run, and stays where it stands. */
export async function extend(end: number): Promise<void> {
  const { link, described, playback } = caughtUp();
  const { time } = playback;
  await follow(core.adjust(link, [["t_end", rounded(end * described.case.timeFactor, 9)]]));
  await need().playback.seekAllTheWay(time);
}
