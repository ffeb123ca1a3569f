/** A worker for what must not hold up the run: spectra and PDFs, or the benchmark. */

import { expose } from "comlink";
import type { Packed } from "../messages";
import type { Findings } from "../types";
import { type Analyst, core, startCore } from "./core";
import { tell } from "./keeper";

let analyst: Promise<Analyst> | undefined;

function startAnalyst(): Promise<Analyst> {
  analyst ??= startCore().then(() => new core.Analyst());
  return analyst;
}

const aside = {
  async measure({ link, eventsDone, numbers }: Packed): Promise<Findings> {
    return (await startAnalyst()).measure(link, eventsDone, numbers);
  },
  async file(what: string): Promise<Uint8Array> {
    return (await startAnalyst()).file(what);
  },
  async bench(isSmall: boolean, say: (line: string | null) => void): Promise<void> {
    await startCore(tell);
    await core.bench(isSmall, (line: string) => void say(line));
    say(null);
  },
};

export type Aside = typeof aside;
expose(aside);
