import type { JSX } from "preact";
import type { Editing } from "./draft";

interface Props {
  of: Editing;
  otherwise: string;
  /** What is not wrong, but may not have been meant. */
  notes?: string[];
}

/** What is wrong with a draft, or else `otherwise`. */
export function Verdict({ of: { fault, news }, otherwise, notes = [] }: Props): JSX.Element {
  return (
    <p class={`verdict ${fault.value ? "bad" : notes.length > 0 ? "doubtful" : ""}`} role="status">
      {fault.value?.message ?? (notes.join("\n") || otherwise)}
      {news && <strong> {news}</strong>}
    </p>
  );
}
