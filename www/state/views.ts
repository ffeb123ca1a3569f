/** Changes to the picture that take other settings with them. */

import type { Pair } from "../messages";
import { change, changeAs } from "./actions";
import { asGiven, control, lab, setting } from "./store";
import { forThisCase } from "./turns";
import { note, visit } from "./visit";

const COLOURS = ["range", "scale", "colors"];
const CAMERA = ["zoom", "center", "follow", "turn", "tilt", "slice", "cut"];
/** These are above zero and span decades, so a problem's log scale suits them as it does its own quantity. */
const WIDE = ["density", "pressure", "b", "u"];

/** What the colours stand for. A sum and a gradient are other quantities than the one that they are of. */
function quantityOf(show: string, view: string): string {
  return ["integral", "schlieren"].includes(view) ? `${show} ${view}` : show;
}

/** Changes `show` or `view`. A quantity gets the colours that it last had, or else ones that suit it. */
export async function changeSight(key: string, value: string): Promise<void> {
  const [show, view] = [key === "show" ? value : setting("show"), key === "view" ? value : setting("view")];
  const [from, to] = [quantityOf(setting("show"), setting("view")), quantityOf(show, view)];
  if (from === to) return change([key, value]);
  note({ colours: { ...visit.value.colours, [from]: asGiven(COLOURS) } });
  const known = visit.value.colours[to];
  const isUsual = control("scale")?.default === "auto" || WIDE.includes(show) || show === control("show")?.default;
  const suited: Pair[] = COLOURS.map((own) => [own, own === "scale" && !isUsual ? "auto" : "default"]);
  await changeAs({ isNew: !known }, [key, value], ...(known ?? suited));
}

export function fitRange(): Promise<void> {
  return forThisCase(lab.fittedRange(), (range) => change(["range", range]));
}

/** Looks as the case first did, and in its first colours if it still shows the same quantity. */
export function resetView(): Promise<void> {
  const first = visit.value.firstView ?? [];
  const [show = "", view = ""] = ["show", "view"].map((key) => {
    const value = first.find(([own]) => own === key)?.[1];
    return value === "default" ? control(key)?.default : value;
  });
  const isSame = quantityOf(show, view) === quantityOf(setting("show"), setting("view"));
  const keys = [...CAMERA, ...(isSame ? COLOURS : [])];
  return change(...first.filter(([key, value]) => keys.includes(key) && (value === "default" || !control(key)?.idle)));
}
