/** All that the page can ask of the solver. A call that fails leaves the current run as it was. */

import { transfer } from "comlink";
import { rounded } from "../format";
import type {
  Ask,
  Frame,
  Kept,
  OpenedFile,
  Origin,
  Packed,
  Pair,
  Point,
  Preview,
  ReadFile,
  Restraint,
  Scene,
} from "../messages";
import type { Described, ProblemSummary, Status, TableColumns, Verdict } from "../types";
import { core, type Panel } from "./core";
import { Keeper } from "./keeper";
import { Late } from "./late";
import { asksOf, halved, linksOf, type Parsed, parse, settingOf } from "./links";
import { bytesOf, copyOf, following, openAsSaved, openLink } from "./origin";
import { Playback } from "./playback";
import { Player } from "./player";
import { powerOf, withPower } from "./power";
import { ResumedPlayer } from "./resumed-player";
import { zipSeries } from "./series";
import { preview, type SweepResult, SweepRunner, whileCompiling } from "./side-runs";

/** The memory that all panels' timelines may take together. */
const TIMELINE_BYTES = 128 * 2 ** 20;

interface Current extends Parsed {
  link: string;
  playback: Playback;
  origin: Origin;
}

export class Lab {
  #current: Current | null = null;
  #restraint: Restraint = { isOnCpu: false, isPlain: false, isFrugal: false };
  #sweep = new SweepRunner();
  #keeper = new Keeper();

  #need(): Current {
    if (!this.#current) throw { kind: "input", message: "no case is loaded" };
    return this.#current;
  }

  get #timelineBytes(): number {
    return this.#restraint.isFrugal ? 0 : TIMELINE_BYTES;
  }

  #restrained(link: string): string {
    return this.#restraint.isOnCpu ? core.adjust(link, [["engine", "cpu"]]) : link;
  }

  /** The opened file, if this case's particles are in it. */
  #fileFor(described: Described, opened = this.#current?.origin.opened): OpenedFile | null {
    return opened?.source === described.case.source ? opened : null;
  }

  async #openAll(described: Described, opened: OpenedFile | null): Promise<Player[]> {
    const [links, players] = [linksOf(described), [] as Player[]];
    try {
      for (const link of links)
        players.push(new Player(await openLink(link, opened, this.#timelineBytes / links.length)));
    } catch (thrown) {
      for (const player of players) player.free();
      throw thrown;
    }
    return players;
  }

  #replace(parsed: Parsed, players: Player[], origin: Origin): Current {
    const [first] = players;
    if (!first) throw new Error("a case has at least one panel");
    this.#current?.playback.free();
    this.#sweep.stop();
    const { link, tEnd } = parsed.described.case;
    this.#current = { ...parsed, link, origin, playback: new Playback(players, first, tEnd) };
    return this.#current;
  }

  #begin(parsed: Parsed, players: Player[], origin: Origin): Scene {
    this.#keeper.begin(origin, this.#replace(parsed, players, origin).playback);
    return this.scene();
  }

  async #start(parsed: Parsed): Promise<Scene> {
    const opened = this.#fileFor(parsed.described);
    // While the same problem is prepared anew, its last picture serves.
    const isNew = !opened && parsed.described.case.source !== this.#current?.described.case.source;
    const players = await whileCompiling(() => this.#openAll(parsed.described, opened), parsed, isNew);
    return this.#begin(parsed, players, { opened, isAsSaved: false });
  }

  problems(): ProblemSummary[] {
    return core.listProblems();
  }

  /** The current case, with the changes that have happened first in its link, and in force in its description. */
  #caughtUp(): Current {
    const current = this.#need();
    const { panel, progress } = current.playback.first;
    if (progress.eventsDone === current.eventsDone) return current;
    const link = panel.ordered(current.link);
    return Object.assign(current, parse(link, progress.eventsDone), { link });
  }

  scene(): Scene {
    const current = this.#caughtUp();
    const { first, players } = current.playback;
    return {
      ...current.described,
      looks: players.map((player) => player.look),
      columns: core.historyColumns(),
      needsFile: first.panel.needsFile(),
    };
  }

  /** Starts a case afresh. `asks` are what the link asked of the page. */
  async load(query: string): Promise<Scene & { asks: Ask[] }> {
    const asked = parse(query);
    const scene = await this.#start(this.#restraint.isOnCpu ? parse(this.#restrained(query)) : asked);
    return { ...scene, asks: asksOf(asked) };
  }

  async openFile(picked: ReadFile): Promise<Scene> {
    const read = { ...picked, file: await copyOf(picked.file) };
    const player = new Player(await openAsSaved(read, this.#restraint.isOnCpu, this.#timelineBytes));
    const parsed = parse(player.panel.link(), player.progress.eventsDone);
    const source = player.panel.needsFile() ? parsed.described.case.source : null;
    return this.#begin(parsed, [player], { opened: { ...read, source }, isAsSaved: true });
  }

  /** None if the file is no table. */
  async columnsOf({ file, columns }: ReadFile): Promise<TableColumns | null> {
    return core.columnsOf(file.name, await bytesOf(file), columns);
  }

  restrain(restraint: Restraint): void {
    this.#restraint = restraint;
  }

  /** Takes over the run of a worker that broke down, and says at what time it stands. */
  async resume({ origin, link: asKept, look, checkpoint }: Kept): Promise<{ scene: Scene; time: number }> {
    const link = this.#restrained(asKept);
    const parsed = parse(link);
    const opened = this.#fileFor(parsed.described, origin.opened);
    // The link has the last word: a checkpoint may be from before the run left the GPU.
    const isOnCpu = settingOf(parsed, "engine") === "cpu";
    const fromFile = async (file: ReadFile, own: string): Promise<Panel | null> =>
      following(await openAsSaved(file, isOnCpu, this.#timelineBytes), own);
    const fromStart = async (own: string): Promise<Panel> =>
      (origin.isAsSaved && origin.opened && (await fromFile(origin.opened, own))) ||
      openLink(own, opened, this.#timelineBytes);
    let players: Player[];
    if (parsed.described.panels.length > 0) players = await this.#openAll(parsed.described, opened);
    else {
      const panel =
        checkpoint && (await fromFile({ file: new File([checkpoint.bytes as BlobPart], "kept.npz") }, link));
      const player = panel ? new ResumedPlayer(panel, link, look, fromStart) : new Player(await fromStart(link));
      await player.adopt(link);
      players = [player];
    }
    const { time } = this.#replace(parsed, players, origin).playback;
    return { scene: this.scene(), time };
  }

  /** Tells the page where the run stands. */
  note(): void {
    if (this.#current) this.#keeper.note(this.#current.link, this.#current.playback);
  }

  /** Sends the page a checkpoint, now and then. */
  async keep(): Promise<void> {
    if (this.#current && !this.#restraint.isFrugal) await this.#keeper.keepIfDue(this.#current.playback);
  }

  /** A query as a link that names the CPU engine. What it asks of the page is kept. */
  onCpu(query: string): string {
    return [this.adjusted(query, [["engine", "cpu"]]), ...asksOf(parse(query)).map((key) => `${key}=1`)].join("&");
  }

  adjusted(link: string, changes: Pair[]): string {
    return core.adjust(link, changes);
  }

  async power(): Promise<number> {
    return this.#current && !this.#restraint.isFrugal ? powerOf(this.#current.playback.first.look) : 1;
  }

  /** A link of the gallery, at the resolution that suits this machine. */
  async suited(link: string): Promise<string> {
    return withPower(link, await this.power());
  }

  /** A changed link at half its resolution, if it has one to lower. */
  lowered(link: string, changes: Pair[]): { link: string; n: number } | null {
    return halved(core.adjust(link, changes));
  }

  /** Goes on with the same runs if the new link allows it, and else starts afresh. Says whether it did that. */
  async #follow(link: string, eventsAdded = 0): Promise<boolean> {
    const current = this.#need();
    const parsed = parse(link, current.playback.first.progress.eventsDone + eventsAdded);
    const links = linksOf(parsed.described);
    let isAdopted = links.length === current.playback.players.length;
    for (const [index, player] of current.playback.players.entries()) {
      isAdopted &&= await player.adopt(links[index] ?? link);
    }
    if (!isAdopted) {
      await this.#start(parsed);
      return true;
    }
    Object.assign(current, parsed, { link });
    current.playback.end = parsed.described.case.tEnd;
    return false;
  }

  async change(changes: Pair[]): Promise<{ scene: Scene; isFresh: boolean }> {
    const isFresh = await this.#follow(this.#restrained(core.adjust(this.#caughtUp().link, changes)));
    return { scene: this.scene(), isFresh };
  }

  /** Records `clean`, `key:value` or a brush's dab where the run stands, and carries it out. */
  async act(action: string, stroke: number[]): Promise<Scene> {
    await this.#need().playback.rest();
    const { link, playback } = this.#caughtUp();
    const { first, players, time } = playback;
    const event = first.panel.event(action, new Float64Array(stroke), players.length > 1 ? time : undefined);
    const changed = core.addEvent(link, first.progress.eventsDone, event);
    await this.#follow(changed, 1);
    await this.#need().playback.seekAllTheWay(time);
    this.#need().playback.isTouched = true;
    return this.scene();
  }

  /** Moves the end of the run, and stays where it stands. */
  async extend(end: number): Promise<Scene> {
    const { link, described, playback } = this.#caughtUp();
    const { time } = playback;
    await this.#follow(core.adjust(link, [["t_end", rounded(end * described.case.timeFactor, 6)]]));
    await this.#need().playback.seekAllTheWay(time);
    return this.scene();
  }

  /** `pixels` is the side of a picture on the screen. */
  play(seconds: number, pixels: number): Promise<Frame> {
    return this.#need().playback.play(seconds, pixels);
  }

  /** A picture of where the runs stand. `isPassing` is for one taken on the way somewhere. */
  async frame(isPassing: boolean, pixels: number): Promise<Frame> {
    const { playback } = this.#need();
    if (!isPassing) await playback.rest();
    return playback.frame(isPassing, pixels);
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

  /** Which particle sets the first panel's step, if the run crawls. */
  crawl(): Promise<string | undefined> {
    return this.#need().playback.first.panel.crawl();
  }

  dump(format: string): Promise<Uint8Array> {
    return this.#need().playback.first.panel.dump(format, 0, undefined);
  }

  history(format: string): Promise<Uint8Array> {
    return this.#need().playback.first.panel.history(format);
  }

  series(stem: string, format: string, count: number, onProgress: (share: number) => void): Promise<Uint8Array> {
    return zipSeries(this.#need().playback, stem, format, count, onProgress);
  }

  /** The first panel's particles, for the analysis. */
  async packed(): Promise<Packed> {
    const { link, playback } = this.#caughtUp();
    const { panel, progress } = playback.first;
    const pack = (numbers: Float64Array): Packed =>
      transfer({ link, eventsDone: progress.eventsDone, numbers }, [numbers.buffer]);
    const canBeLate = playback.isStreaming && !progress.isBetweenMeetings;
    return canBeLate ? Late.of(panel.packedLate().then(pack)) : pack(await panel.packed());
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
    return this.#sweep.advance(link, end, (own) =>
      openLink(this.#restrained(own), this.#fileFor(this.#need().described), 0),
    );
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
