/** What a pointer or the keyboard does to the picture. Places are fractions of its side, y downwards. */

import { computed } from "@preact/signals";
import { grainOf, rounded, toGrain } from "../format";
import { OF_DIVERGENCE, type Pair, type Point, rangeOf } from "../messages";
import type { Look } from "../types";
import { change, dab, undo } from "./actions";
import { chosenTool, control, features, looks, scene, setting, type Tool } from "./store";
import { inTurn } from "./turns";

export interface Drag {
  to(place: Point): void;
  /** A stir too short for a dab gets one now. */
  end(): void;
  /** Takes back what it has drawn. */
  cancel(): void;
}

export const BRUSHES: Tool[] = ["inject", "stir", "heat", "dye"];
/** Degrees for a drag across the whole picture. */
const TURN_RATE = 180;

/** A click that slips by less than this share of the picture stirs nothing. */
const SHORTEST_STIR = 0.02;

const TOOLS: Tool[] = [...BRUSHES, "move", "turn", "cut"];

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

function changeView(...changes: Pair[]): void {
  inTurn(changes[0]?.[0], () => change(...changes));
}

const lengthFactor = (): number => scene.value?.case.lengthFactor ?? 1;

/** Points of the plane as a key's value, to a thousandth of the picture or better. */
function pointSetting(look: Look, ...points: Point[]): string {
  const grain = grainOf(look.side * lengthFactor());
  return points.flatMap((point) => point.map((value) => toGrain(value * lengthFactor(), grain))).join(":");
}

/** The coordinates in the plane that such a value names. */
export function planeOf(value: string): number[] {
  return value.split(":").map((text) => Number(text) / lengthFactor());
}

/** The settings that magnify a view by `factor`, and bring what was at one place to another. */
function zoomed(look: Look, before: number, factor: number, from: Point, to: Point): Pair[] {
  const { min, max } = rangeOf(control("zoom"));
  const zoom = Number(rounded(Math.min(max, Math.max(min, before * factor)), 3));
  const along = (axis: 0 | 1): number => from[axis] - ((to[axis] - 0.5) * before) / zoom;
  const centre = pointSetting({ ...look, side: (look.side * before) / zoom }, toPlane(look, [along(0), along(1)]));
  return Object.entries({ zoom: String(zoom), center: look.follows ? "default" : centre });
}

/** Magnifies whatever view there is by then, about a place. */
export function zoomBy(factor: number, place: Point = [0.5, 0.5]): void {
  inTurn({}, async () => {
    const [look] = looks.value;
    if (look) await change(...zoomed(look, Number(setting("zoom")), factor, place, place));
  });
}

/** Starts a pinch or a turn of the wheel, and returns what to call with its whole factor so far and its middle. */
export function beginZoom(look: Look, start: Point): (factor: number, place: Point) => void {
  const before = Number(setting("zoom"));
  return (factor, place) => changeView(...zoomed(look, before, factor, start, place));
}

function angle(degrees: number): string {
  return String(Math.round(((((degrees + 180) % 360) + 360) % 360) - 180));
}

function beginStroke(brush: Tool, look: Look, start: Point): Drag {
  let [last, latest] = [start, start];
  const gesture = {};
  const dabAt = (place: Point, direction: Point = [place[0] - last[0], last[1] - place[1]]): void => {
    last = place;
    inTurn(gesture, () => dab(brush, [...toPlane(look, place), ...direction], gesture));
  };
  const beyondLast = (): number => Math.hypot(latest[0] - last[0], latest[1] - last[1]);
  if (brush !== "stir") dabAt(start, [1, 0]);
  return {
    to(place): void {
      latest = place;
      if (beyondLast() * look.side > 0.6 * look.brushRadius) dabAt(place);
    },
    end(): void {
      if (brush === "stir" && last === start && beyondLast() > SHORTEST_STIR) dabAt(latest);
    },
    cancel: () => void inTurn(gesture, () => undo(gesture)),
  };
}

export function beginDrag(using: Tool, look: Look, start: Point): Drag {
  if (BRUSHES.includes(using)) return beginStroke(using, look, start);
  const [turn, tilt] = [Number(setting("turn")), Number(setting("tilt"))];
  const to = (place: Point): void => {
    const moved: Point = [place[0] - start[0], place[1] - start[1]];
    if (using === "turn") {
      changeView(["turn", angle(turn - moved[0] * TURN_RATE)], ["tilt", angle(tilt - moved[1] * TURN_RATE)]);
    } else if (using === "cut") {
      changeView(["cut", pointSetting(look, toPlane(look, start), toPlane(look, place))]);
    } else if (!look.follows) {
      changeView(["center", pointSetting(look, toPlane(look, [0.5 - moved[0], 0.5 - moved[1]]))]);
    }
  };
  return { to, end: () => undefined, cancel: () => undefined };
}
