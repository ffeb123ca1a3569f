/** What is made by going through the whole run. */

import { pause, runThrough } from "../state/playback";
import { dismiss, lab, notify, panels, scene } from "../state/store";
import { attempt } from "../state/turns";
import { download, stem } from "./download";

export const SERIES_INTERVALS = 20;
/** The most that a zip of dumps may hold. */
const SERIES_BYTES = 512 * 2 ** 20;

/** The start, the end, and the times that cut the run into `count` intervals. */
export async function timesOfRun(count: number, end = scene.value?.case.tEnd ?? 0): Promise<number[]> {
  const start = scene.value?.looks[0]?.start ?? 0;
  if (end <= start) throw new Error("This run ends where it starts. Play it first, or give it a later end time.");
  return lab.seriesTimes(start, end, (end - start) / count);
}

/** As `runThrough`, with a way to stop it. What is not whole is never saved, and that is said. */
export async function make(
  what: string,
  times: number[],
  isRough: boolean,
  atEach: (number: number) => Promise<void>,
): Promise<boolean> {
  notify({
    topic: "making",
    tone: "info",
    text: `Making ${what}.`,
    action: { label: "Stop", run: () => attempt(pause()) },
  });
  const making = runThrough(times, { doing: `Making ${what}`, isRough }, atEach);
  const isWhole = await making.finally(() => dismiss("making"));
  if (!isWhole) notify({ topic: "making", tone: "info", text: `Making ${what} was stopped, and nothing was saved.` });
  return isWhole;
}

export async function saveSeries(format: string, panel: number): Promise<void> {
  const [times, name] = [await timesOfRun(SERIES_INTERVALS, scene.value?.looks[panel]?.end), stem(panel)];
  const interval = ((times.at(-1) ?? 0) - (times[0] ?? 0)) / SERIES_INTERVALS;
  const dumps: Uint8Array[] = [];
  let [history, hasStopped] = [new Uint8Array() as Uint8Array, false];
  const addDump = async (number: number): Promise<void> => {
    if (hasStopped) return;
    const dump = await lab.dump(format, panel, number, interval);
    if (dump.length * times.length > SERIES_BYTES)
      throw new Error("This series would pass 512 MiB. Use the command line for it.");
    dumps.push(dump);
    hasStopped = Boolean(panels.value[panel]?.progress.unstable);
    if (hasStopped || number + 1 === times.length) history = await lab.history("ev", panel);
  };
  if (await make("the dumps", times, false, addDump))
    download(`${name}.zip`, await lab.zip(name, format, dumps, history));
}
