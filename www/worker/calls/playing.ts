/** Calls that move the runs on, and show them. */

import type { Frame, Point, Scene } from "../../messages";
import type { Described } from "../../types";
import { core } from "../core";
import { caughtUp, current, need, sweepRunner } from "../current";
import { openLink } from "../origin";
import { restrained } from "../restraint";
import type { SweepResult } from "../side-runs";
import { fileFor } from "../starting";

/** That of the last frame's scene. */
let shown: Described | null = null;

/** Gives a frame its scene, if the page does not have that. */
function framed(frame: Frame): Frame {
  if (frame.panels.length === 0) return frame;
  const { described, run, link, origin, setAside, playback } = caughtUp();
  if (described === shown) return frame;
  shown = described;
  const scene: Scene = {
    ...described,
    run,
    place: { link, origin, setAside },
    looks: playback.players.map((player) => player.look),
    columns: core.historyColumns(),
    needsFile: playback.first.panel.needsFile(),
  };
  return Object.assign(frame, { scene });
}

/** `pixels` is the side of a picture on the screen. */
export async function play(seconds: number, pixels: number): Promise<Frame> {
  return framed(await need().playback.play(seconds, pixels));
}

/** A picture of where the runs stand. `isPassing` is for one taken on the way somewhere. */
export async function frame(isPassing: boolean, pixels: number): Promise<Frame> {
  const { playback } = need();
  if (!isPassing) await playback.rest();
  return framed(await playback.frame(isPassing, pixels));
}

export function approach(time: number): Promise<boolean> {
  return need().playback.approach(time);
}

export function seek(time: number): Promise<boolean> {
  return need().playback.seek(time);
}

export function step(): Promise<void> {
  return need().playback.step();
}

/** The value in the last frame's scene, if there is gas there. No answer is due while another frame is. */
export function probe(panel: number, [x, y]: Point): { value: number | undefined } | null {
  const isShown = current?.described === shown;
  const particles = isShown && current?.playback.players[panel]?.latestParticles();
  return particles ? { value: particles.probe(x, y) } : null;
}

export function sweep(link: string): Promise<SweepResult | null> {
  return sweepRunner.advance(link, (own) => openLink(restrained(own), fileFor(need().described), 0));
}
