/** Records a run from its start as a WebM video. */

import { effect } from "@preact/signals";
import { pause, play, runTo } from "../state/playback";
import { dismiss, isPlaying, notify, panels, time } from "../state/store";
import { download, stem } from "./download";
import { drawFigure } from "./figure";

const TYPE = "video/webm";

export async function recordVideo(): Promise<void> {
  if (typeof MediaRecorder === "undefined" || !MediaRecorder.isTypeSupported(TYPE)) {
    throw new Error("This browser cannot record WebM video. Chrome, Edge and Firefox can.");
  }
  if (!(await runTo(0))) return;
  const canvas = document.createElement("canvas");
  drawFigure(canvas);
  const recorder = new MediaRecorder(canvas.captureStream(30), { mimeType: TYPE, videoBitsPerSecond: 6e6 });
  const chunks: Blob[] = [];
  recorder.ondataavailable = ({ data }): number => chunks.push(data);
  const stopped = new Promise((resolve) => recorder.addEventListener("stop", resolve));
  recorder.start();
  notify({
    topic: "video",
    tone: "info",
    text: "Recording until the run ends.",
    action: { label: "Stop and save", run: pause },
  });
  play();
  let latest = time.peek();
  const stopWatching = effect(() => {
    const hasLooped = time.value < latest;
    latest = time.value;
    if (panels.value.length > 0 && !hasLooped) drawFigure(canvas);
    if ((hasLooped || !isPlaying.value) && recorder.state === "recording") recorder.stop();
  });
  await stopped;
  stopWatching();
  dismiss("video");
  download(`${stem()}.webm`, new Blob(chunks, { type: TYPE }));
}
