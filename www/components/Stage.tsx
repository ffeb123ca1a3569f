import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { type Shown, shownDifference, shownPanels } from "../drawing/stage";
import { inUnit } from "../format";
import type { Preview } from "../messages";
import { resize } from "../state/playback";
import { poster } from "../state/poster";
import { scene, task, wait } from "../state/store";
import type { Look } from "../types";
import { ColourBar } from "./ColourBar";
import { Picture } from "./Picture";
import { PosterPicture } from "./Poster";
import { ProfilePlot } from "./ProfilePlot";
import { Touch } from "./Touch";

/** A round length about a fifth of the picture, where the size is not plain from the problem. */
function ScaleBar({ look }: { look: Look }): JSX.Element | null {
  const unit = scene.value?.case.units.length;
  if (!unit || !(unit.name || look.follows)) return null;
  const side = look.side * unit.factor;
  const decade = 10 ** Math.floor(Math.log10(side / 4));
  const length = decade * ([5, 2].find((factor) => factor * decade <= side / 4) ?? 1);
  return (
    <p class="scale-bar" style={{ "--length": `${(100 * length) / side}%` }}>
      {inUnit(length / unit.factor, unit)}
    </p>
  );
}

/** One with an `index` is of a run, and can be touched. */
function Panel({
  of: { title, look, picture, overlay, profile, badges },
  index,
}: {
  of: Shown;
  index?: number;
}): JSX.Element {
  return (
    <figure class="panel">
      {title && (
        <figcaption title={title}>
          {index !== undefined && <i class={`swatch series-${index}`} />} {title}
        </figcaption>
      )}
      <div class={`frame ${look.isProfile ? "plotted" : ""}`}>
        {look.isProfile ? <ProfilePlot {...profile} /> : <Picture {...{ picture, overlay, look }} />}
        {!look.isProfile && index !== undefined && (
          <>
            <ScaleBar look={look} />
            <Touch index={index} look={look} />
          </>
        )}
        {badges.map(({ text, kind, brief }) => (
          <p key={kind} class={`badge ${kind}`} data-brief={brief}>
            {text}
          </p>
        ))}
      </div>
    </figure>
  );
}

/** The first state, made on the CPU, while the GPU gets ready. */
function sketched({ look, picture, details }: Preview): Shown {
  const profile = { profile: details?.profile ?? null, look };
  return { title: "", look, picture, overlay: details?.overlay ?? null, profile, badges: [] };
}

export function Stage(): JSX.Element {
  const sketch = wait.value?.sketch;
  const [runs, other] = sketch ? [[], sketched(sketch)] : [shownPanels(), shownDifference()];
  const standIn = other ? undefined : poster.value;
  const [look, count] = [(runs[0] ?? other)?.look, runs.length + (other || standIn ? 1 : 0)];
  const doing = wait.value ? "Preparing the GPU…" : standIn ? "Loading the solver…" : task.value;
  const grid = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const first = grid.current?.firstElementChild;
    if (!first) return;
    const resizing = new ResizeObserver(() => resize(Math.round(first.clientWidth * devicePixelRatio)));
    resizing.observe(first);
    return () => resizing.disconnect();
  }, [count, sketch, standIn]);
  return (
    <div class={`stage panels-${count} ${look?.isProfile ? "profiles" : "pictures"}`}>
      <div class="room">
        <div class="panels" ref={grid}>
          {runs.map((own, index) => (
            <Panel key={index} index={index} of={own} />
          ))}
          {other && <Panel key="other" of={other} />}
          {standIn && <PosterPicture {...standIn} />}
        </div>
        {look && !look.isProfile && <ColourBar look={look} />}
      </div>
      {doing && <p class="badge task">{doing}</p>}
    </div>
  );
}
