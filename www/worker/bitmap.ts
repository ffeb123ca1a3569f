let canvas: OffscreenCanvas | undefined;

/** A square picture, from its RGBA bytes. */
export function bitmapOf(bytes: Uint8Array): ImageBitmap {
  const size = Math.sqrt(bytes.length / 4);
  canvas ??= new OffscreenCanvas(size, size);
  if (canvas.width !== size || canvas.height !== size) [canvas.width, canvas.height] = [size, size];
  canvas
    .getContext("2d")
    ?.putImageData(new ImageData(new Uint8ClampedArray(bytes.buffer as ArrayBuffer), size, size), 0, 0);
  return canvas.transferToImageBitmap();
}
