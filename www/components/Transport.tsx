import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { clockText } from "../format";
import { change, undo } from "../state/actions";
import { addressOf } from "../state/address";
import { runTo } from "../state/playback";
import { present } from "../state/presenting";
import { isEmbed, isNarrow, isPlaying, presentation, scene, setting, task, time } from "../state/store";
import { restart, step, toggle } from "../state/transport";
import { attempt, inTurn } from "../state/turns";
import { undoable } from "../state/undoing";
import { IconButton } from "./Icon";
import { WhyNotGpu } from "./WhyNotGpu";

const SPEEDS = ["0.1", "0.25", "0.5", "1", "2", "4", "10"];
const TIMELINE_STOPS = 500;

function Timeline({ start, end }: { start: number; end: number }): JSX.Element {
  const wanted = useSignal<number | null>(null);
  const stop = wanted.value ?? (end > start ? Math.round(((time.value - start) / (end - start)) * TIMELINE_STOPS) : 0);
  const text = scene.value ? clockText(time.value, scene.value.case) : "";
  const scrub = async (to: number): Promise<void> => {
    wanted.value = to;
    try {
      await runTo(to === TIMELINE_STOPS ? end : Number((start + ((end - start) * to) / TIMELINE_STOPS).toPrecision(9)));
    } finally {
      if (wanted.value === to) wanted.value = null;
    }
  };
  return (
    <>
      <input
        class="timeline"
        type="range"
        aria-label="Time"
        aria-valuetext={text}
        aria-busy={wanted.value !== null}
        min={0}
        max={TIMELINE_STOPS}
        value={stop}
        disabled={end <= start}
        onInput={(event) => attempt(scrub(event.currentTarget.valueAsNumber))}
      />
      <span class="clock">{text}</span>
    </>
  );
}

/** What a phone has no room for beside the timeline. */
export function Pacing(): JSX.Element {
  const [speed, isLooping] = [setting("speed"), setting("loop") === "1"];
  return (
    <>
      <WhyNotGpu />
      <IconButton icon="step" label="Step" onClick={() => attempt(step())} />
      <select
        aria-label="Speed"
        value={speed}
        onChange={(event) => attempt(change(["speed", event.currentTarget.value]))}
      >
        {[...new Set([...SPEEDS, speed])].map((value) => (
          <option key={value} value={value}>
            {value}×
          </option>
        ))}
      </select>
      <IconButton
        icon="loop"
        label="Loop"
        isPressed={isLooping}
        onClick={() => attempt(change(["loop", isLooping ? "default" : "1"]))}
      />
    </>
  );
}

export function Transport(): JSX.Element {
  const [current, how] = [scene.value, presentation.value];
  const isMoving = isPlaying.value || task.value !== null;
  return (
    <div class="transport">
      <IconButton
        icon={isMoving ? "pause" : "play"}
        label={isMoving ? "Pause" : "Play"}
        isPrimary
        onClick={() => attempt(toggle())}
      />
      <IconButton icon="restart" label="Restart" onClick={() => attempt(restart())} />
      {undoable.value.length > 0 && <IconButton icon="undo" label="Undo" onClick={() => inTurn({}, undo)} />}
      <Timeline start={current?.looks[0]?.start ?? 0} end={current?.case.tEnd ?? 0} />
      {!how && !isEmbed.value && !isNarrow.value && <Pacing />}
      {!how && isEmbed.value && (
        <>
          <WhyNotGpu />
          <a href={addressOf(current?.case.link ?? "")} target="_blank" rel="noopener">
            psiwave ↗
          </a>
        </>
      )}
      <IconButton
        icon={how ? "shrink" : "whole"}
        label={how ? `Leave the ${how === "kiosk" ? how : "presentation"}` : "Present"}
        isLabelled={!how && !isEmbed.value}
        onClick={() => present(how ? null : "present")}
      />
    </div>
  );
}
