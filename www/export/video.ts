/** A run as a video. Each frame is drawn and encoded in its own time, so it is the same on any machine. */

import {
  BufferTarget,
  CanvasSource,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  type VideoCodec,
  WebMOutputFormat,
} from "mediabunny";
import { scene, setting } from "../state/store";
import { download, stem } from "./download";
import { drawFigure } from "./figure";
import { make, timesOfRun } from "./whole-run";

export type Container = "webm" | "mp4";

const FRAMES_A_SECOND = 30;
/** A video lasts as long as the run is meant to play, within these. */
const SECONDS = { atSpeedOne: 10, least: 1, most: 30 };
const BITS_A_SECOND = 6e6;
/** Slides play only H.264 for certain. */
const CODECS: Record<Container, VideoCodec[]> = { webm: ["vp9", "vp8"], mp4: ["avc"] };

export function codecFor(container: Container, size?: { width: number; height: number }): Promise<VideoCodec | null> {
  return getFirstEncodableVideoCodec(CODECS[container], size);
}

export async function recordVideo(container: Container): Promise<void> {
  const seconds = Math.min(SECONDS.most, Math.max(SECONDS.least, SECONDS.atSpeedOne / Number(setting("speed"))));
  const times = await timesOfRun(Math.round(seconds * FRAMES_A_SECOND));
  const [canvas, link, name] = [document.createElement("canvas"), scene.value?.case.link, stem()];
  await drawFigure(canvas, link);
  const codec = await codecFor(container, { width: canvas.width, height: canvas.height });
  if (!codec)
    throw new Error(
      isSecureContext ? "This browser cannot encode such a video." : "Making a video needs HTTPS or localhost.",
    );
  const format = container === "mp4" ? new Mp4OutputFormat({ fastStart: "in-memory" }) : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const source = new CanvasSource(canvas, { codec, bitrate: BITS_A_SECOND });
  output.addVideoTrack(source, { frameRate: FRAMES_A_SECOND });
  await output.start();
  const addFrame = async (number: number): Promise<void> => {
    await drawFigure(canvas, link);
    await source.add(number / FRAMES_A_SECOND, 1 / FRAMES_A_SECOND);
  };
  let isWhole = false;
  try {
    isWhole = await make("the video", times, true, addFrame);
  } finally {
    await (isWhole ? output.finalize() : output.cancel());
  }
  if (isWhole && output.target.buffer)
    download(`${name}.${container}`, new Blob([output.target.buffer], { type: format.mimeType }));
}
