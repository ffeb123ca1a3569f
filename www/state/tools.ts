/** What a pointer or the keyboard does to the picture. Places are fractions of its side, y downwards. */

import { computed } from "@preact/signals";
import { rounded } from "../format";
import type { Pair, Point } from "../messages";
import { rangeOf } from "../messages";
import type { Look } from "../types";
import { attempt, change, dab } from "./actions";
import { chosenTool, control, features, scene, setting, type Tool } from "./store";

export const BRUSHES: Tool[] = ["inject", "stir", "heat", "dye"];
/** Degrees for a drag across the whole picture. */
const TURN_RATE = 180;

const TOOLS: Tool[] = [...BRUSHES, "move", "turn", "cut"];
/** Where one of these is drawn, a touch adds divergence unless another tool is chosen. */
const OF_DIVERGENCE = ["divb", "divb_symmetric", "psi", "error"];

function applies(tool: Tool): boolean {
  if (tool === "move") return setting("follow") !== "1";
  if (tool === "turn") return control("turn")?.idle === null;
  if (tool === "dye" && !features.value.has("motion")) return false;
  return !scene.value?.case.idleTools[tool] && (tool !== "inject" || features.value.has("field"));
}

/** Those that can do something to this case. A profile takes none. */
export const tools = computed(() => (scene.value?.looks[0]?.isProfile ? [] : TOOLS.filter(applies)));

/** The chosen tool, or else the one whose work this picture shows best. */
export const tool = computed<Tool>(() => {
  const suited = scene.value?.looks[0]?.isGlow ? "turn" : OF_DIVERGENCE.includes(setting("show")) ? "inject" : "stir";
  return (
    [chosenTool.value, suited, ...tools.value].find((one): one is Tool => tools.value.some((own) => own === one)) ??
    "move"
  );
});

export function toPlane({ centre, side }: Look, [x, y]: Point): Point {
  return [centre[0] + (x - 0.5) * side, centre[1] - (y - 0.5) * side];
}

export function fromPlane({ centre, side }: Look, [x, y]: Point): Point {
  return [(x - centre[0]) / side + 0.5, 0.5 - (y - centre[1]) / side];
}

let waiting: (() => Promise<void>) | null = null;
let isWorking = false;

/** A drag asks faster than the worker answers, so only its latest wish is kept. */
function latestOnly(work: () => Promise<void>): void {
  waiting = work;
  if (isWorking) return;
  isWorking = true;
  const drain = async (): Promise<void> => {
    try {
      for (let next = waiting; next; next = waiting) {
        waiting = null;
        await next();
      }
    } finally {
      isWorking = false;
    }
  };
  attempt(drain());
}

export function changeView(...changes: Pair[]): void {
  latestOnly(() => change(...changes));
}

const lengthFactor = (): number => scene.value?.case.lengthFactor ?? 1;

/** Points of the plane as a key's value, to a thousandth of the picture or better. */
function pointSetting(look: Look, ...points: Point[]): string {
  const grain = 10 ** (Math.floor(Math.log10(look.side * lengthFactor())) - 3);
  return points
    .flatMap((point) => point.map((value) => rounded(Math.round((value * lengthFactor()) / grain) * grain, 14)))
    .join(":");
}

/** The coordinates in the plane that such a value names. */
export function planeOf(value: string): number[] {
  return value.split(":").map((text) => Number(text) / lengthFactor());
}

/** Magnifies by `factor`, keeping what is at `place` where it is. */
export function zoomBy(look: Look, factor: number, place: Point = [0.5, 0.5]): void {
  const [{ min, max }, value] = [rangeOf(control("zoom")), setting("zoom")];
  const zoom = Math.min(max, Math.max(min, Number(value) * factor));
  const kept = 1 - Number(value) / zoom;
  const centre = toPlane(look, [0.5 + (place[0] - 0.5) * kept, 0.5 + (place[1] - 0.5) * kept]);
  changeView(["zoom", rounded(zoom, 3)], ["center", look.follows ? "default" : pointSetting(look, centre)]);
}

export function resetView(): void {
  changeView(...["zoom", "center", "turn", "tilt", "cut"].map((key): Pair => [key, "default"]));
}

function angle(degrees: number): string {
  return String(Math.round(((((degrees + 180) % 360) + 360) % 360) - 180));
}

/** Starts a drag with a tool, and returns what to call with each place that it reaches. */
export function beginDrag(using: Tool, look: Look, start: Point): (place: Point) => void {
  const [turn, tilt] = [Number(setting("turn")), Number(setting("tilt"))];
  let last = start;
  const brush = (place: Point, direction: Point): void => {
    last = place;
    latestOnly(() => dab(using, [...toPlane(look, place), ...direction]));
  };
  if (using !== "stir" && BRUSHES.includes(using)) brush(start, [1, 0]);
  return (place) => {
    const moved: Point = [place[0] - start[0], place[1] - start[1]];
    if (using === "move") {
      if (look.follows) return;
      changeView(["center", pointSetting(look, toPlane(look, [0.5 - moved[0], 0.5 - moved[1]]))]);
    } else if (using === "turn") {
      changeView(["turn", angle(turn - moved[0] * TURN_RATE)], ["tilt", angle(tilt - moved[1] * TURN_RATE)]);
    } else if (using === "cut") {
      changeView(["cut", pointSetting(look, toPlane(look, start), toPlane(look, place))]);
    } else if (Math.hypot(place[0] - last[0], place[1] - last[1]) * look.side > 0.6 * look.brushRadius) {
      brush(place, [place[0] - last[0], last[1] - place[1]]);
    }
  };
}
