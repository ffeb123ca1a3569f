import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Overlay } from "../types";

function trace(context: CanvasRenderingContext2D, lines: number[][], size: number): void {
  context.beginPath();
  for (const line of lines) {
    for (let index = 0; index < line.length; index += 2) {
      context[index === 0 ? "moveTo" : "lineTo"]((line[index] ?? 0) * size, (line[index + 1] ?? 0) * size);
    }
  }
}

/** White over a dark edge, so that it shows on any colour. */
function drawOverlay(canvas: HTMLCanvasElement, { lines, arrows, dots, outline, sinks }: Overlay): void {
  const size = Math.round(canvas.clientWidth * Math.min(devicePixelRatio, 2));
  [canvas.width, canvas.height] = [size, size];
  const context = canvas.getContext("2d");
  if (!context) return;
  const unit = Math.max(1, size / 700);
  const layers: [number[][], number, string][] = [
    [lines, 0.9, "#ffffff99"],
    [arrows, 1.2, "#ffffffee"],
    [[outline], 1.6, "#5fe3c0"],
  ];
  for (const [paths, width, colour] of layers) {
    trace(context, paths, size);
    Object.assign(context, {
      lineJoin: "round",
      lineCap: "round",
      lineWidth: (width + 1.2) * unit,
      strokeStyle: "#00000040",
    }).stroke();
    Object.assign(context, { lineWidth: width * unit, strokeStyle: colour }).stroke();
  }
  for (const [x, y, radius] of sinks) {
    context.beginPath();
    context.arc(x * size, y * size, Math.max(3 * unit, radius * size), 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#fffbe8" }).fill();
    Object.assign(context, { lineWidth: 2 * unit, strokeStyle: "#5fe3c0" }).stroke();
  }
  const dot = Math.max(1, Math.min(4 * unit, (0.3 * size) / Math.sqrt(dots.length / 2)));
  context.fillStyle = "#ffffffb0";
  for (let index = 0; index < dots.length; index += 2) {
    context.fillRect((dots[index] ?? 0) * size - dot / 2, (dots[index + 1] ?? 0) * size - dot / 2, dot, dot);
  }
}

interface Props {
  picture: ImageBitmap | null;
  overlay: Overlay | null;
  label: string;
}

export function Picture({ picture, overlay, label }: Props): JSX.Element {
  const [base, over] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  useLayoutEffect(() => {
    // A closed bitmap has no width: a newer one is on its way.
    if (!base.current || !picture?.width) return;
    if (base.current.width !== picture.width || base.current.height !== picture.height)
      [base.current.width, base.current.height] = [picture.width, picture.height];
    const context = base.current.getContext("2d");
    if (context) Object.assign(context, { globalCompositeOperation: "copy" }).drawImage(picture, 0, 0);
  }, [picture, base]);
  useLayoutEffect(() => {
    if (over.current && overlay) drawOverlay(over.current, overlay);
  }, [overlay, over]);
  return (
    <div class="picture" role="img" aria-label={`Picture of ${label}`}>
      <canvas ref={base} />
      {overlay && <canvas ref={over} />}
    </div>
  );
}
