/** A whole run as a zip of dumps. */

import { core } from "./core";
import type { Playback } from "./playback";

/** The most that a zip of dumps may hold. */
const SERIES_BYTES = 512 * 2 ** 20;

/** Runs from the start to the end in `count` intervals, and zips a dump of each. */
export async function zipSeries(
  playback: Playback,
  stem: string,
  format: string,
  count: number,
  onProgress: (share: number) => void,
): Promise<Uint8Array> {
  const { first } = playback;
  const [start, end] = [first.look.start, playback.end];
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
