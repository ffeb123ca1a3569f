import type { JSX } from "preact";
import { short } from "../format";
import { panels, scene, setting, task } from "../state/store";
import type { Look } from "../types";
import { ColourBar } from "./ColourBar";
import { Picture } from "./Picture";
import { ProfilePlot } from "./ProfilePlot";
import { Touch } from "./Touch";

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
            <Picture picture={frame?.picture ?? null} overlay={frame?.details?.overlay ?? null} label={look.label} />
            <Touch index={index} look={look} />
          </>
        )}
        {typeof error === "number" && (
          <p class="badge reference-error">
            Error {short(100 * error, 2)}% against the {look.reference} solution
          </p>
        )}
        {title && unstable && <p class="badge stopped">Stopped, {unstable}.</p>}
      </div>
    </figure>
  );
}

export function Stage(): JSX.Element {
  const current = scene.value;
  const [look] = current?.looks ?? [];
  return (
    <div class={`stage panels-${current?.looks.length ?? 0} ${look?.isProfile ? "profiles" : "pictures"}`}>
      <div class="room">
        <div class="panels">
          {current?.looks.map((own, index) => (
            <Panel key={index} index={index} look={own} title={current.panels[index]?.[0]} />
          ))}
        </div>
        {look && !look.isProfile && <ColourBar look={look} />}
      </div>
      {task.value && <p class="badge task">{task}</p>}
    </div>
  );
}
