import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { drawOverlay, drawTexture } from "../drawing/overlay";
import type { Layers } from "../messages";
import { picturePixels, presentation } from "../state/store";
import type { Look } from "../types";

interface Props {
  picture: ImageBitmap | null;
  overlay: Layers | null;
  look: Look;
}

export function Picture({ picture, overlay, look: { label, edges, isGlow } }: Props): JSX.Element {
  const [base, grain, over] = [
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLCanvasElement>(null),
  ];
  useLayoutEffect(() => {
    // A closed bitmap has no width: a newer one is on its way.
    if (!base.current || !picture?.width) return;
    if (base.current.width !== picture.width || base.current.height !== picture.height)
      [base.current.width, base.current.height] = [picture.width, picture.height];
    const context = base.current.getContext("2d");
    if (context) Object.assign(context, { globalCompositeOperation: "copy" }).drawImage(picture, 0, 0);
  }, [picture, base]);
  // Lines are drawn at the screen's own resolution, and so again when the picture's size changes.
  const [pixels, weight] = [picturePixels.value, presentation.value ? 2 : 1];
  useLayoutEffect(() => {
    if (grain.current && overlay?.texture) drawTexture(grain.current, overlay.texture);
    if (over.current) drawOverlay(over.current, overlay, edges, weight);
  }, [overlay, edges, pixels, weight, grain, over]);
  return (
    <div class={`picture ${isGlow ? "night" : ""}`} role="img" aria-label={`Picture of ${label}`}>
      <canvas key="base" ref={base} />
      {overlay?.texture && <canvas key="grain" ref={grain} />}
      {(overlay || edges.length > 0) && <canvas key="over" ref={over} />}
    </div>
  );
}
