/** All that the page can ask of the solver. A call that fails leaves the current run as it was. */

import { transfer } from "comlink";
import { inUnit, rounded } from "../format";
import {
  type Ask,
  type Frame,
  isCosmetic,
  type Kept,
  OF_DIVERGENCE,
  type OpenedFile,
  type Origin,
  type Outcome,
  type Packed,
  type Pair,
  type Place,
  type Point,
  type Preview,
  type ReadFile,
  type Restraint,
  type Scene,
} from "../messages";
import type { Described, FileSchema, ProblemSummary, SetAside, Status, TableColumns, Verdict } from "../types";
import { core, type Panel } from "./core";
import { Keeper } from "./keeper";
import { Late } from "./late";
import { asksOf, controlOf, halved, linksOf, type Parsed, parse, settingOf } from "./links";
import { bytesOf, copyOf, following, openAsSaved, openLink } from "./origin";
import { Playback, SEEK_SLICE_MS } from "./playback";
import { Player } from "./player";
import { powerOf, withPower } from "./power";
import { betterRange, fittedRange } from "./ranges";
import { ResumedPlayer } from "./resumed-player";
import { zipSeries } from "./series";
import { preview, type SweepResult, SweepRunner, whileCompiling } from "./side-runs";

/** The memory that all panels' timelines may take together. */
const TIMELINE_BYTES = 128 * 2 ** 20;

const NOTHING_SET_ASIDE: SetAside = { settings: [], pivot: null };

interface Current extends Parsed, Place {
  run: string;
  playback: Playback;
}

let runs = 0;
/** No later worker gives the same. */
const nameOfNewRun = (): string => `${performance.timeOrigin} ${++runs}`;

export class Lab {
  #current: Current | null = null;
  #restraint: Restraint = { isOnCpu: false, isPlain: false, isFrugal: false };
  #sweep = new SweepRunner();
  #keeper = new Keeper();
  /** That of the last frame's scene. */
  #shown: Described | null = null;

  #need(): Current {
    if (!this.#current) throw { kind: "input", message: "no case is loaded" };
    return this.#current;
  }

  #player(panel: number): Player {
    const player = this.#need().playback.players[panel];
    if (!player) throw { kind: "input", message: `there is no panel ${panel + 1}` };
    return player;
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

  async #openAll(parsed: Parsed, opened: OpenedFile | null): Promise<Player[]> {
    const [links, players] = [linksOf(parsed.described), [] as Player[]];
    try {
      for (const link of links)
        players.push(new Player(await openLink(link, opened, this.#timelineBytes / links.length)));
      // A stroke that is due at the start belongs in the first picture.
      if (settingOf(parsed, "then"))
        for (const player of players) await player.seek(player.progress.time, SEEK_SLICE_MS);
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
    const [{ link }, playback] = [parsed.described.case, new Playback(players, first)];
    this.#current = { ...parsed, link, origin, playback, run: nameOfNewRun(), setAside: NOTHING_SET_ASIDE };
    return this.#current;
  }

  #begin(parsed: Parsed, players: Player[], origin: Origin): void {
    this.#keeper.begin(origin, this.#replace(parsed, players, origin).playback);
  }

  /** The file that a run began from, as it was saved, if that can follow a link. */
  async #asSaved({ opened, isAsSaved }: Origin, link: string, isOnCpu: boolean): Promise<Panel | null> {
    return isAsSaved && opened ? following(await openAsSaved(opened, isOnCpu, this.#timelineBytes), link) : null;
  }

  /** With an `origin`, the case starts from the file that it once did. */
  async #start(parsed: Parsed, origin?: Origin): Promise<void> {
    const { case: described, panels } = parsed.described;
    const saved =
      origin && panels.length === 0 && (await this.#asSaved(origin, described.link, this.#restraint.isOnCpu));
    if (saved) return this.#begin(parsed, [new Player(saved)], origin);
    const opened = this.#fileFor(parsed.described, origin?.opened ?? undefined);
    // While the same problem is prepared anew, its last picture serves.
    const isNew = !opened && described.source !== this.#current?.described.case.source;
    const players = await whileCompiling(() => this.#openAll(parsed, opened), parsed, isNew);
    this.#begin(parsed, players, { opened, isAsSaved: false });
  }

  problems(): ProblemSummary[] {
    return core.listProblems();
  }

  /** The current case, with the changes that have happened first in its link, and in force in its description. */
  #caughtUp(): Current {
    const current = this.#need();
    const { panel, progress } = current.playback.leader;
    if (progress.eventsDone === current.eventsDone) return current;
    const link = panel.ordered(current.link);
    return Object.assign(current, parse(link, progress.eventsDone), { link });
  }

  /** Gives a frame its scene, if the page does not have that. */
  #framed(frame: Frame): Frame {
    if (frame.panels.length === 0) return frame;
    const { described, run, link, origin, setAside, playback } = this.#caughtUp();
    if (described === this.#shown) return frame;
    this.#shown = described;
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

  /** Starts a case afresh, as it was if it has been open before. `asks` are what the link asked of the page. */
  async load(query: string, before?: Partial<Place>): Promise<{ link: string; asks: Ask[] }> {
    const asked = parse(query);
    await this.#start(this.#restraint.isOnCpu ? parse(this.#restrained(query)) : asked, before?.origin);
    const { link } = Object.assign(this.#need(), { setAside: before?.setAside ?? NOTHING_SET_ASIDE });
    return { link, asks: asksOf(asked) };
  }

  async openFile(picked: ReadFile): Promise<void> {
    const read = { ...picked, file: await copyOf(picked.file) };
    const player = new Player(await openAsSaved(read, this.#restraint.isOnCpu, this.#timelineBytes));
    const parsed = parse(player.panel.link(), player.progress.eventsDone);
    const source = player.panel.needsFile() ? parsed.described.case.source : null;
    this.#begin(parsed, [player], { opened: { ...read, source }, isAsSaved: true });
  }

  /** None if the file is no table. */
  async columnsOf({ file, columns }: ReadFile): Promise<TableColumns | null> {
    return core.columnsOf(file.name, await bytesOf(file), columns);
  }

  restrain(restraint: Restraint): void {
    this.#restraint = restraint;
  }

  /** Takes over the run of a worker that broke down, and says from when and on what it goes on. */
  async resume({ origin, link: asKept, look, checkpoint }: Kept): Promise<string> {
    const link = this.#restrained(asKept);
    const parsed = parse(link);
    const opened = this.#fileFor(parsed.described, origin.opened);
    // The link has the last word: a checkpoint may be from before the run left the GPU.
    const isOnCpu = settingOf(parsed, "engine") === "cpu";
    const fromStart = async (own: string): Promise<Panel> =>
      (await this.#asSaved(origin, own, isOnCpu)) ?? openLink(own, opened, this.#timelineBytes);
    let players: Player[];
    if (parsed.described.panels.length > 0) players = await this.#openAll(parsed, opened);
    else {
      const kept = checkpoint && { file: new File([checkpoint.bytes as BlobPart], "kept.npz"), source: null };
      const panel = await this.#asSaved({ opened: kept ?? null, isAsSaved: true }, link, isOnCpu);
      const player = panel ? new ResumedPlayer(panel, link, look, fromStart) : new Player(await fromStart(link));
      await player.adopt(link);
      players = [player];
    }
    const { time, first } = this.#replace(parsed, players, origin).playback;
    return `t = ${inUnit(time, parsed.described.case.units.time)} on ${first.look.engine}`;
  }

  /** Tells the page where the run stands. */
  note(): void {
    if (this.#current) this.#keeper.note(this.#current.link, this.#current.playback);
  }

  /** Sends the page a checkpoint, now and then. */
  async keep(): Promise<void> {
    if (this.#current && !this.#restraint.isFrugal) await this.#keeper.keepIfDue(this.#current.playback);
  }

  adjusted(link: string, changes: Pair[]): string {
    return core.adjust(link, changes);
  }

  pairsOf(address: string): Pair[] {
    return core.pairsOf(address);
  }

  resultOf(link: string): string {
    return parse(link).described.case.result;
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

  /** Goes on with the same runs if the new link allows it, and else starts afresh. */
  async #follow(link: string, eventsAdded = 0, origin?: Origin): Promise<Outcome> {
    const current = this.#caughtUp();
    const { playback, eventsDone } = current;
    const [parsed, was] = [parse(link, eventsDone + eventsAdded), playback.leader.progress.time];
    const links = linksOf(parsed.described);
    let isAdopted = links.length === playback.players.length;
    for (const [index, player] of playback.players.entries()) {
      isAdopted &&= await player.adopt(links[index] ?? link);
    }
    if (!isAdopted) {
      await this.#start(parsed, origin);
      this.#need().setAside = current.setAside;
      return { isFresh: true, hasGoneBack: false };
    }
    const { time, eventsDone: stillDone } = playback.leader.progress;
    const hasLostEvents = stillDone < eventsDone;
    Object.assign(current, parsed, { link, run: hasLostEvents ? nameOfNewRun() : current.run });
    playback.takeEnds();
    return { isFresh: false, hasGoneBack: hasLostEvents || time < was };
  }

  /** The link, with its strokes at their times if `changes` would give its steps other times. */
  async #linkFor(changes: Pair[]): Promise<string> {
    const current = this.#caughtUp();
    const movesSteps = ([key]: Pair): boolean =>
      ["compare", "sweep"].includes(key) || !(isCosmetic(controlOf(current, key)) || ["then", "t_end"].includes(key));
    if (!changes.some(movesSteps) || !settingOf(current, "then")) return current.link;
    await current.playback.rest();
    return current.playback.leader.panel.byTime(this.#caughtUp().link);
  }

  /** A quantity that `isNew` to the picture gets another range, if its usual one does not suit this moment. */
  async change(changes: Pair[], isNew = false): Promise<Outcome> {
    const [link, setAside] = core.change(await this.#linkFor(changes), changes, this.#need().setAside);
    const outcome = await this.#follow(this.#restrained(link));
    const current = Object.assign(this.#need(), { setAside });
    const decays = OF_DIVERGENCE.includes(settingOf(current, "show") ?? "");
    const range = isNew && (await betterRange(current.playback, decays));
    if (range) await this.#follow(core.adjust(current.link, [["range", range]]));
    return outcome;
  }

  /** Goes back to the case as it was before a change. */
  async revert({ link, origin, setAside }: Place): Promise<Outcome> {
    const outcome = await this.#follow(this.#restrained(link), 0, origin);
    this.#need().setAside = setAside;
    return outcome;
  }

  /** Records `clean`, `key:value` or a brush's dab where the run stands, and carries it out. */
  async act(action: string, stroke: number[]): Promise<void> {
    await this.#need().playback.rest();
    const { link, playback, described, eventsDone } = this.#caughtUp();
    const { leader, players, time } = playback;
    const isShared = players.length > 1 || described.sweep !== null;
    const event = leader.panel.event(action, new Float64Array(stroke), isShared ? time : undefined);
    await this.#follow(core.addEvent(link, eventsDone, event), 1);
    await this.#need().playback.seekAllTheWay(time);
    this.#need().playback.isTouched = true;
  }

  /** Moves the end of the run, and stays where it stands. */
  async extend(end: number): Promise<void> {
    const { link, described, playback } = this.#caughtUp();
    const { time } = playback;
    await this.#follow(core.adjust(link, [["t_end", rounded(end * described.case.timeFactor, 9)]]));
    await this.#need().playback.seekAllTheWay(time);
  }

  /** `pixels` is the side of a picture on the screen. */
  async play(seconds: number, pixels: number): Promise<Frame> {
    return this.#framed(await this.#need().playback.play(seconds, pixels));
  }

  /** A picture of where the runs stand. `isPassing` is for one taken on the way somewhere. */
  async frame(isPassing: boolean, pixels: number): Promise<Frame> {
    const { playback } = this.#need();
    if (!isPassing) await playback.rest();
    return this.#framed(await playback.frame(isPassing, pixels));
  }

  approach(time: number): Promise<boolean> {
    return this.#need().playback.approach(time);
  }

  seek(time: number): Promise<boolean> {
    return this.#need().playback.seek(time);
  }

  step(): Promise<void> {
    return this.#need().playback.step();
  }

  /** With no `panel`, the first's, under the link of the whole case. */
  async status(panel?: number): Promise<Status> {
    const status = await this.#player(panel ?? 0).panel.status();
    return panel === undefined ? { ...status, link: this.#need().link } : status;
  }

  /** Which particle sets the first panel's step, if the run crawls. */
  crawl(): Promise<string | undefined> {
    return this.#need().playback.first.panel.crawl();
  }

  /** One of a series has its `number`, and the `interval` between them. */
  async dump(format: string, panel = 0, number = 0, interval?: number): Promise<Uint8Array> {
    const bytes = await this.#player(panel).panel.dump(format, number, interval);
    return transfer(bytes, [bytes.buffer]);
  }

  history(format: string, panel = 0): Promise<Uint8Array> {
    return this.#player(panel).panel.history(format);
  }

  seriesTimes(start: number, end: number, interval: number): number[] {
    return [...core.seriesTimes(start, end, interval)];
  }

  zip(stem: string, format: string, dumps: Uint8Array[], history: Uint8Array): Uint8Array {
    return zipSeries(stem, format, dumps, history);
  }

  /** A panel's particles with its own case, for the analysis. None if the `run` is over. */
  async packed(run: string, index: number): Promise<Packed | null> {
    if (run !== this.#need().run) return null;
    const { panel, progress } = this.#player(index);
    const link = panel.link();
    const pack = (numbers: Float64Array): Packed =>
      transfer({ link, eventsDone: progress.eventsDone, numbers }, [numbers.buffer]);
    const canBeLate = this.#need().playback.isStreaming && !progress.isBetweenMeetings;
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

  /** The value in the last frame's scene, if there is gas there. No answer is due while another frame is. */
  probe(panel: number, [x, y]: Point): { value: number | undefined } | null {
    const isShown = this.#current?.described === this.#shown;
    const particles = isShown && this.#current?.playback.players[panel]?.latestParticles();
    return particles ? { value: particles.probe(x, y) } : null;
  }

  fittedRange(): Promise<string> {
    return fittedRange(this.#need().playback);
  }

  sweep(link: string): Promise<SweepResult | null> {
    return this.#sweep.advance(link, (own) =>
      openLink(this.#restrained(own), this.#fileFor(this.#need().described), 0),
    );
  }

  /** With a `link`, the text is an edit of that case's problem, and takes its settings. */
  preview(text: string, link?: string): Promise<{ previews: Preview[]; notices: string[] }> {
    return preview(core.linkOfProblemFile(text, link));
  }

  linkOfProblemFile(text: string, link?: string): string {
    return core.linkOfProblemFile(text, link);
  }

  fileSchema(): FileSchema {
    return core.fileSchema();
  }

  builtInSource(name: string): string {
    return core.builtInSource(name);
  }
}
