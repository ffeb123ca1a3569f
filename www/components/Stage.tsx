import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { inUnit, short } from "../format";
import type { DifferenceFrame, Preview } from "../messages";
import { resize } from "../state/playback";
import { difference, looks, panels, scene, setting, task, wait } from "../state/store";
import type { Look } from "../types";
import { ColourBar } from "./ColourBar";
import { Picture } from "./Picture";
import { ProfilePlot } from "./ProfilePlot";
import { Touch } from "./Touch";

/** A round length about a fifth of the picture, where the size is not plain from the problem. */
function ScaleBar({ look }: { look: Look }): JSX.Element | null {
  const unit = scene.value?.case.units.length;
  if (!unit || !(unit.name || look.follows)) return null;
  const side = look.side * unit.factor;
  const decade = 10 ** Math.floor(Math.log10(side / 4));
  const length = decade * ([5, 2].find((factor) => factor * decade <= side / 4) ?? 1);
  // The colour bar is the first panel's, and a panel that has closed in further has other colours.
  const hasOwnColours = look.high !== looks.value[0]?.high;
  return (
    <p class="scale-bar" style={{ "--length": `${(100 * length) / side}%` }}>
      {inUnit(length / unit.factor, unit)}
      {hasOwnColours && `; colours ${short(look.low, 2)} to ${short(look.high, 2)}`}
    </p>
  );
}

function Panel({ index, look, title }: { index: number; look: Look; title: string | undefined }): JSX.Element {
  const frame = panels.value[index];
  const [error, unstable] = [frame?.details?.error, frame?.progress.unstable];
  const range = setting("range") === "auto" ? null : ([look.low, look.high] as const);
  return (
    <figure class="panel">
      {title && (
        <figcaption>
          <i class={`swatch series-${index}`} /> {title}
        </figcaption>
      )}
      <div class="frame">
        {look.isProfile ? (
          <ProfilePlot profile={frame?.details?.profile ?? null} look={look} range={range} />
        ) : (
          <>
            <Picture picture={frame?.picture ?? null} overlay={frame?.details?.overlay ?? null} look={look} />
            <Touch index={index} look={look} />
            <ScaleBar look={look} />
          </>
        )}
        {typeof error === "number" && (
          <p class="badge reference-error">
            Error {short(100 * error, 2)}% in {look.judged} against the {look.reference} solution
          </p>
        )}
        {title && unstable && <p class="badge stopped">Stopped, {unstable}.</p>}
      </div>
    </figure>
  );
}

function DifferencePanel({ of, looks }: { of: DifferenceFrame; looks: Look[] }): JSX.Element | null {
  const [first] = looks;
  const title = first?.elements === "cells" ? "Grid − particles" : "Particles − grid";
  // A profile's axis starts afresh with each new look.
  const look = useMemo(() => first && { ...first, isLog: false, label: `Difference in ${first.symbol}` }, [first]);
  if (!look) return null;
  return (
    <figure class="panel">
      <figcaption>{title}</figcaption>
      <div class="frame">
        {look.isProfile ? (
          <ProfilePlot profile={of.profile} look={look} range={null} label={title} />
        ) : (
          <>
            <Picture picture={of.picture} overlay={null} look={look} />
            <p class="badge difference-scale">
              Blue to orange: ±{short(of.reach, 2)} {first?.isLog ? "dex" : look.unit}
            </p>
          </>
        )}
        <p class="badge reference-error difference">Mean difference {(100 * of.size).toFixed(1)}%</p>
      </div>
    </figure>
  );
}

/** The first state, made on the CPU, while the GPU gets ready. */
function Sketch({ look, picture, details }: Preview): JSX.Element {
  return (
    <figure class="panel">
      <div class="frame">
        {look.isProfile ? (
          <ProfilePlot profile={details?.profile ?? null} look={look} range={null} />
        ) : (
          <Picture picture={picture} overlay={details?.overlay ?? null} look={look} />
        )}
      </div>
    </figure>
  );
}

export function Stage(): JSX.Element {
  const [current, sketch] = [scene.value, wait.value?.sketch];
  const look = sketch?.look ?? looks.value[0];
  const third = !sketch && current?.looks.length === 2 ? difference.value : null;
  const count = sketch ? 1 : (current?.looks.length ?? 0) + (third ? 1 : 0);
  const doing = wait.value ? "Preparing the GPU…" : task.value;
  const grid = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const first = grid.current?.firstElementChild;
    if (!first) return;
    const resizing = new ResizeObserver(() => resize(Math.round(first.clientWidth * devicePixelRatio)));
    resizing.observe(first);
    return () => resizing.disconnect();
  }, [count, sketch]);
  return (
    <div class={`stage panels-${count} ${look?.isProfile ? "profiles" : "pictures"}`}>
      <div class="room">
        <div class="panels" ref={grid}>
          {sketch ? (
            <Sketch {...sketch} />
          ) : (
            looks.value.map((own, index) => (
              <Panel key={index} index={index} look={own} title={current?.panels[index]?.[0]} />
            ))
          )}
          {third && <DifferencePanel of={third} looks={looks.value} />}
        </div>
        {look && !look.isProfile && <ColourBar look={look} />}
      </div>
      {doing && <p class="badge task">{doing}</p>}
    </div>
  );
}
