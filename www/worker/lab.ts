/** All that the page can ask of the solver. A call that fails leaves the current run as it was. */

import type { Described, Frame, Pair, Point, Preview, ProblemSummary, Scene, Status, Verdict } from "../types";
import * as core from "../wasm/psiwave.js";
import { Playback } from "./playback";
import { Player } from "./player";
import { preview, type SweepResult, SweepRunner } from "./side-runs";

/** The memory that all panels' timelines may take together. */
const TIMELINE_BYTES = 128 * 2 ** 20;
/** The most that a zip of dumps may hold. */
const SERIES_BYTES = 512 * 2 ** 20;

interface OpenedFile {
  name: string;
  bytes: Uint8Array;
  /** The problem file that was made for it. */
  source: string;
}

interface Current {
  link: string;
  playback: Playback;
}

function linksOf(own: string, variants: Pair[]): string[] {
  return variants.length > 0 ? variants.map(([, link]) => link) : [own];
}

export class Lab {
  #current: Current | null = null;
  #file: OpenedFile | null = null;
  #sweep = new SweepRunner();

  #need(): Current {
    if (!this.#current) throw { kind: "input", message: "no case is loaded" };
    return this.#current;
  }

  #open(link: string, timelineBytes: number): Promise<core.Panel> {
    const file = this.#file;
    if (file?.source !== (core.describe(link, 0) as Described).case.source) return core.Panel.open(link, timelineBytes);
    return core.Panel.openFile(file.name, file.bytes, link, timelineBytes);
  }

  #replace(link: string, players: Player[]): Scene {
    const [first] = players;
    if (!first) throw new Error("a case has at least one panel");
    this.#current?.playback.free();
    this.#sweep.stop();
    this.#current = { link, playback: new Playback(players, first, (core.describe(link, 0) as Described).case.tEnd) };
    if (!first.panel.needsFile()) this.#file = null;
    return this.scene();
  }

  problems(): ProblemSummary[] {
    return core.listProblems();
  }

  scene(): Scene {
    const { link, playback } = this.#need();
    return {
      ...(core.describe(link, playback.first.progress.eventsDone) as Described),
      looks: playback.players.map((player) => player.look),
      columns: core.historyColumns(),
      needsFile: playback.first.panel.needsFile(),
    };
  }

  /** Starts a case afresh. `wantsPause` and `isEmbed` are what the link asked of the page. */
  async load(query: string): Promise<Scene & { wantsPause: boolean; isEmbed: boolean }> {
    const { case: description, panels } = core.describe(query, 0) as Described;
    const links = linksOf(description.link, panels);
    const players: Player[] = [];
    try {
      for (const link of links) players.push(new Player(await this.#open(link, TIMELINE_BYTES / links.length)));
    } catch (thrown) {
      for (const player of players) player.free();
      throw thrown;
    }
    const flag = (key: string): boolean => description.controls.some((one) => one.key === key && one.value === "1");
    return { ...this.#replace(description.link, players), wantsPause: flag("paused"), isEmbed: flag("embed") };
  }

  async openFile(file: File): Promise<Scene> {
    core.checkFileSize(file.size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const panel = await core.Panel.openFile(file.name, bytes, undefined, TIMELINE_BYTES);
    this.#file = { name: file.name, bytes, source: (core.describe(panel.link(), 0) as Described).case.source };
    return this.#replace(panel.link(), [new Player(panel)]);
  }

  /** Goes on with the same runs if the new link allows it, and else starts afresh. */
  async #follow(link: string): Promise<{ scene: Scene; isFresh: boolean }> {
    const current = this.#need();
    const { case: description, panels } = core.describe(link, 0) as Described;
    const links = linksOf(description.link, panels);
    let isAdopted = links.length === current.playback.players.length;
    for (const [index, player] of current.playback.players.entries()) {
      isAdopted &&= await player.adopt(links[index] ?? link);
    }
    if (!isAdopted) return { scene: await this.load(link), isFresh: true };
    current.link = link;
    current.playback.end = description.tEnd;
    return { scene: this.scene(), isFresh: false };
  }

  change(changes: Pair[]): Promise<{ scene: Scene; isFresh: boolean }> {
    return this.#follow(core.adjust(this.#need().link, changes));
  }

  /** Records `clean`, `key:value` or a brush's dab where the run stands, and carries it out. */
  async act(action: string, stroke: number[]): Promise<Scene> {
    const { link, playback } = this.#need();
    await playback.rest();
    const { first, players, time } = playback;
    const event = first.panel.event(action, new Float64Array(stroke), players.length > 1 ? time : undefined);
    const changed = core.addEvent(link, first.progress.eventsDone, event);
    await this.#follow(changed);
    await this.#need().playback.seekAllTheWay(time);
    return this.scene();
  }

  /** Moves the end of the run, and stays where it stands. */
  async extend(end: number): Promise<Scene> {
    const { time } = this.#need().playback;
    await this.#follow(core.adjust(this.#need().link, [["t_end", String(Number(end.toPrecision(6)))]]));
    await this.#need().playback.seekAllTheWay(time);
    return this.scene();
  }

  play(seconds: number): Promise<Frame> {
    return this.#need().playback.play(seconds);
  }

  /** A picture of where the runs stand. `isPassing` is for one taken on the way somewhere. */
  async frame(isPassing: boolean): Promise<Frame> {
    const { playback } = this.#need();
    if (!isPassing) await playback.rest();
    return playback.frame(isPassing);
  }

  seek(time: number): Promise<boolean> {
    return this.#need().playback.seek(time);
  }

  step(): Promise<void> {
    return this.#need().playback.step();
  }

  async status(): Promise<Status> {
    const { link, playback } = this.#need();
    return { ...(await playback.first.panel.status()), link };
  }

  dump(format: string): Promise<Uint8Array> {
    return this.#need().playback.first.panel.dump(format, 0, undefined);
  }

  history(format: string): Promise<Uint8Array> {
    return this.#need().playback.first.panel.history(format);
  }

  /** Runs from the start to the end in `count` intervals, and zips a dump of each. */
  async series(stem: string, format: string, count: number, onProgress: (share: number) => void): Promise<Uint8Array> {
    const { link, playback } = this.#need();
    const { first } = playback;
    const [start, end] = [first.look.start, (core.describe(link, 0) as Described).case.tEnd];
    const interval = end > start ? (end - start) / count : 1;
    const times = [...core.seriesTimes(start, end, interval)];
    const series = new core.Series(stem, format);
    try {
      for (const [number, time] of times.entries()) {
        await playback.seekAllTheWay(time);
        const dump = await first.panel.dump(format, number, interval);
        if (dump.length * times.length > SERIES_BYTES) {
          throw {
            kind: "input",
            message: "this series would pass 512 MiB; ask for fewer dumps, or use the command line",
          };
        }
        series.add(number, dump);
        onProgress((number + 1) / times.length);
        if (first.progress.unstable) break;
      }
    } catch (thrown) {
      series.free();
      throw thrown;
    }
    return series.finish(await first.panel.history("ev"));
  }

  async momentLink(): Promise<string> {
    const { link, playback } = this.#need();
    await playback.rest();
    return core.adjust(link, [["moment", await playback.first.panel.moment()]]);
  }

  /** Whether the first panel, standing at its link's moment, reproduces it. */
  async verdict(): Promise<Verdict | null> {
    const { link, playback } = this.#need();
    return playback.first.panel.verdict(link);
  }

  probe(panel: number, [x, y]: Point): number | undefined {
    return this.#current?.playback.players[panel]?.probe(x, y);
  }

  /** A range that holds the present values of every panel. */
  async extremes(): Promise<Point> {
    const ends: number[] = [];
    for (const player of this.#need().playback.players) ends.push(...(await player.currentParticles()).extremes());
    return [Math.min(...ends), Math.max(...ends)];
  }

  sweep(link: string, end: number): Promise<SweepResult | null> {
    return this.#sweep.advance(link, end, (own) => this.#open(own, 0));
  }

  preview(text: string): Promise<Preview[]> {
    return preview(text);
  }

  linkOfProblemFile(text: string): string {
    return core.linkOfProblemFile(text);
  }

  builtInSource(name: string): string {
    return core.builtInSource(name);
  }
}
