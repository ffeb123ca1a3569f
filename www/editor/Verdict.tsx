import type { JSX } from "preact";
import type { Draft } from "./draft";

/** What is wrong with a draft, or else `otherwise`. */
export function Verdict({ draft: { fault, isKept }, otherwise }: { draft: Draft; otherwise: string }): JSX.Element {
  return (
    <p class={`verdict ${fault.value ? "bad" : ""}`} role="status">
      {fault.value?.message ?? otherwise}
      {!isKept && <strong> This browser stores nothing, so save your file before you leave.</strong>}
    </p>
  );
}
