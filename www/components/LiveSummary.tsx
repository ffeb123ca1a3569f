import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { inUnit } from "../format";
import { features, histories, isPlaying, scene, time, unitOf } from "../state/store";

/** Often enough to follow, and seldom enough not to talk over itself. */
const INTERVAL_MS = 6000;

function summarise(): string {
  const current = scene.value;
  if (!current) return "";
  const runs = histories.value.map((rows, index) => {
    const [first, last] = [rows[0], rows.at(-1)];
    const change = (label: string, column: string): string => {
      const place = current.columns.indexOf(column);
      const { factor, name } = unitOf(column);
      const said = (row?: number[]): string => `${((row?.[place] ?? 0) * factor).toPrecision(2)} ${name}`.trim();
      return `${label} ${said(last)}, from ${said(first)}.`;
    };
    const title = current.panels[index]?.[0];
    const ofField = [change("Mean divergence", "divb_mean"), change("Magnetic energy", "magnetic")];
    const ofMotion = features.value.has("motion") ? change("Kinetic energy", "kinetic") : [];
    return [title ? `${title}:` : [], features.value.has("field") ? ofField : [], ofMotion].flat().join(" ");
  });
  const state = `${isPlaying.value ? "playing" : "paused"} at time ${inUnit(time.value, unitOf("t"), 2)} of ${inUnit(current.case.tEnd, unitOf("t"))}`;
  return `${current.case.title}, ${state}. ${runs.join(" ")}`;
}

/** The run in words, for screen readers. */
export function LiveSummary(): JSX.Element {
  const text = useSignal("");
  const isRunning = isPlaying.value;
  const restingAt = isRunning ? null : histories.value;
  // A new resting state is the cue to speak.
  useEffect(() => {
    const speak = (): void => {
      text.value = summarise();
    };
    speak();
    const timer = isRunning ? setInterval(speak, INTERVAL_MS) : undefined;
    return () => clearInterval(timer);
  }, [isRunning, restingAt, text]);
  return (
    <p class="visually-hidden summary" aria-live="polite">
      {text}
    </p>
  );
}
