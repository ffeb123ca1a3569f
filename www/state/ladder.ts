/** What to do without after a breakdown: the GPU, threads, and at last the memory for scrubbing. */

import type { Breakdown, Restraint } from "../messages";

/** What the broken worker was using. */
export interface Uses {
  gpu: boolean;
  threads: boolean;
}

/** The next thing to try, if any is left. Each step gives something up, so there are three at most. */
export function stepDown(from: Restraint, { cause }: Breakdown, uses: Uses): Restraint | null {
  const [hasGpu, hasThreads] = [uses.gpu && !from.isOnCpu, uses.threads && !from.isPlain];
  // A GPU is worth more than threads, so it goes first only if it is the one to blame.
  if (hasGpu && (cause.startsWith("gpu") || !hasThreads)) return { ...from, isOnCpu: true };
  if (hasThreads) return { ...from, isPlain: true };
  return from.isFrugal ? null : { ...from, isFrugal: true };
}
