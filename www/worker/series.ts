/** A whole run as a zip of dumps. */

import { core } from "./core";

export function zipSeries(stem: string, format: string, dumps: Uint8Array[], history: Uint8Array): Uint8Array {
  const series = new core.Series(stem, format);
  try {
    for (const [number, dump] of dumps.entries()) series.add(number, dump);
  } catch (thrown) {
    series.free();
    throw thrown;
  }
  return series.finish(history);
}
