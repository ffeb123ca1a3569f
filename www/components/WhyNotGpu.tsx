import type { JSX } from "preact";
import { NEEDS_HTTPS } from "../state/playback";
import { gpuTrouble, scene } from "../state/store";

/** A tag for a run on the CPU engine, which opens to say why the GPU is not in use. */
export function WhyNotGpu(): JSX.Element | null {
  const own = scene.value?.looks[0]?.whyNotGpu;
  if (!own) return null;
  const reason = (isSecureContext ? (gpuTrouble.value ?? own) : NEEDS_HTTPS).replace(/\.$/, "");
  return (
    <details class="why-not-gpu">
      <summary title="Why not the GPU?">CPU</summary>
      <p>The GPU is not in use. {reason.charAt(0).toUpperCase() + reason.slice(1)}.</p>
    </details>
  );
}
