/** Runs that go on beside the one being shown: a sweep's points, the editor's preview, and a first picture. */

import { transfer } from "comlink";
import type { Preview } from "../messages";
import { core, type Panel } from "./core";
import { tell } from "./keeper";
import { type Parsed, parse, settingOf } from "./links";
import { SEEK_SLICE_MS } from "./playback";
import { Player } from "./player";
import { compiler } from "./webgpu";

/** A preview must keep up with typing, so `n` is capped in one, two and three dimensions. */
const PREVIEW_N = [1000, 96, 24];

export interface SweepResult {
  row: Float64Array;
  unstable: string | null;
  /** Against the reference solution, if there is one, and the symbol of what it is taken in. */
  error: number | null;
  judged: string;
}

export class SweepRunner {
  private current: { link: string; player: Player } | null = null;

  /** Takes one slice of a point's run. The result comes once the run has ended. */
  async advance(link: string, open: (link: string) => Promise<Panel>): Promise<SweepResult | null> {
    if (this.current?.link !== link) {
      this.stop();
      this.current = { link, player: new Player(await open(link)) };
    }
    const { player } = this.current;
    const { end, reference, judged } = player.look;
    if (!(await player.seek(end, SEEK_SLICE_MS))) return null;
    const error = reference === null ? null : ((await player.currentParticles())?.details().error ?? null);
    const result = { row: await player.panel.presentRow(), unstable: player.progress.unstable, error, judged };
    this.stop();
    return result;
  }

  stop(): void {
    this.current?.player.free();
    this.current = null;
  }
}

/** A case by itself on the CPU engine, small enough to be made at once. */
function smallLink(parsed: Parsed): string {
  const { link, dimensions } = parsed.described.case;
  const n = Math.min(Number(settingOf(parsed, "n")), PREVIEW_N[dimensions - 1] ?? Infinity);
  return core.adjust(link, Object.entries({ n: String(n), engine: "cpu" }));
}

/** Its first state, as a quantity and any others that it has. */
async function glance(parsed: Parsed, quantities: string[]): Promise<Preview[]> {
  const small = smallLink(parsed);
  const player = new Player(await core.Panel.open(small, 0));
  try {
    const previews: Preview[] = [];
    for (const show of quantities) {
      if (previews.length > 0 && !player.look.quantities.includes(show)) continue;
      const colours = previews.length > 0 ? { range: "auto", scale: "auto", colors: "auto" } : {};
      await player.adopt(core.adjust(small, Object.entries({ show, ...colours })));
      await player.prepare(false, false);
      const { picture, details } = player.frame(false, 0);
      previews.push({ look: player.look, picture, details });
    }
    return previews;
  } finally {
    player.free();
  }
}

const picturesOf = (previews: Preview[]): ImageBitmap[] => previews.flatMap(({ picture }) => picture ?? []);

/** The first state of a case, as it is shown and as its ∇·B if it has a field, with what the command line would note. */
export async function preview(link: string): Promise<{ previews: Preview[]; notices: string[] }> {
  const parsed = parse(link);
  const show = settingOf(parsed, "show") ?? "divb";
  const previews = await glance(parsed, show === "divb" ? ["divb", "density"] : [show, "divb"]);
  const [whole, ofGlance] = [core.noticesOf(link), core.noticesOf(smallLink(parsed))];
  const ofStart = previews[0]?.look.notices.filter((notice) => !ofGlance.includes(notice)) ?? [];
  return transfer({ previews, notices: [...whole, ...ofStart] }, picturesOf(previews));
}

/** Opens a case. If that has to wait for shaders the page is told, and given a glance at it if it `isNew`. */
export async function whileCompiling<T>(open: () => Promise<T>, parsed: Parsed, isNew: boolean): Promise<T> {
  const sketch = async (): Promise<void> => {
    tell({ wait: { sketch: null } });
    // The browser gets the shaders first.
    await new Promise((resolve) => setTimeout(resolve));
    if (!isNew) return;
    // A case that cannot be made smaller has no sketch. Any other fault, the run itself will meet.
    const previews = await glance(parsed, [settingOf(parsed, "show") ?? ""]).catch(() => []);
    tell({ wait: { sketch: previews[0] ?? null } }, picturesOf(previews));
  };
  let sketching: Promise<void> | undefined;
  compiler.onStart = () => {
    sketching ??= sketch();
  };
  try {
    return await open();
  } finally {
    compiler.onStart = undefined;
    await sketching;
  }
}
