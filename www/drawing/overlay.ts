/** Draws what lies over a picture. Points are fractions of its side. */

import type { Layers } from "../messages";

type Context = CanvasRenderingContext2D;

/** Half the width of a field line at its widest, in a picture 700 pixels across. */
const LINE_RADIUS = 0.62;

function trace(context: Context, lines: number[][], size: number): void {
  context.beginPath();
  for (const line of lines) {
    for (let index = 0; index < line.length; index += 2) {
      context[index === 0 ? "moveTo" : "lineTo"]((line[index] ?? 0) * size, (line[index + 1] ?? 0) * size);
    }
  }
}

/** Each line is a ribbon, so that it can thin away. They are filled together, and so do not brighten where they meet. */
function traceRibbons(context: Context, lines: Layers["lines"], size: number, radius: number): void {
  context.beginPath();
  for (const line of lines) {
    const bank = (side: number): [number, number][] =>
      line.map((here, index) => {
        const [before, after] = [line[index - 1] ?? here, line[index + 1] ?? here];
        const [across, down] = [after[0] - before[0], after[1] - before[1]];
        const reach = (side * radius * here[2]) / (Math.hypot(across, down) || 1);
        return [here[0] * size - down * reach, here[1] * size + across * reach];
      });
    for (const [index, [x, y]] of [...bank(1), ...bank(-1).reverse()].entries())
      context[index === 0 ? "moveTo" : "lineTo"](x, y);
  }
}

function drawMarks(context: Context, { arrows, dots, outline, sinks }: Layers, size: number, unit: number): void {
  const strokes: [number[][], number, string][] = [
    [arrows, 1.2, "#ffffffee"],
    [[outline], 1.6, "#5fe3c0"],
  ];
  for (const [paths, width, colour] of strokes) {
    trace(context, paths, size);
    Object.assign(context, { lineWidth: (width + 1.2) * unit, strokeStyle: "#00000040" }).stroke();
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

/** White over a dark edge, so that it shows on any colour. `edges` are those of the box. A hall needs more `weight`. */
export function drawOverlay(canvas: HTMLCanvasElement, layers: Layers | null, edges: number[][], weight: number): void {
  const size = Math.round(canvas.clientWidth * Math.min(devicePixelRatio, 2));
  [canvas.width, canvas.height] = [size, size];
  const context = canvas.getContext("2d");
  if (!context) return;
  const unit = weight * Math.max(1, size / 700);
  trace(context, edges, size);
  Object.assign(context, { lineJoin: "round", lineCap: "round", lineWidth: unit, strokeStyle: "#ffffff38" }).stroke();
  if (!layers) return;
  traceRibbons(context, layers.lines, size, 2 * LINE_RADIUS * unit);
  Object.assign(context, { fillStyle: "#00000030" }).fill();
  traceRibbons(context, layers.lines, size, LINE_RADIUS * unit);
  Object.assign(context, { fillStyle: "#ffffffb4" }).fill();
  drawMarks(context, layers, size, unit);
}

/** From its RGBA bytes. It is square. */
export function drawTexture(canvas: HTMLCanvasElement, bytes: Uint8Array): void {
  const size = Math.sqrt(bytes.length / 4);
  if (canvas.width !== size || canvas.height !== size) [canvas.width, canvas.height] = [size, size];
  canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(bytes.buffer as ArrayBuffer), size), 0, 0);
}
