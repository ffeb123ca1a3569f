import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { pickProblem, showpieces } from "../state/gallery";
import { present } from "../state/presenting";
import { groups, lab, openDialog, scene, showDialog } from "../state/store";
import { attempt } from "../state/turns";
import type { ProblemSummary } from "../types";

function Card({ name, title, summary, sky }: ProblemSummary): JSX.Element {
  const pick = (): void => {
    showDialog(null);
    attempt(pickProblem(name));
  };
  return (
    <li>
      <button type="button" aria-current={name === scene.value?.case.problem} onClick={pick}>
        <img src={`./thumbnails/${name}.webp`} alt="" width={240} height={240} loading="lazy" />
        <strong>{title}</strong>
        <span>{summary}</span>
        <span class="sky">{sky}</span>
      </button>
    </li>
  );
}

export function Gallery(): JSX.Element {
  // The machine is timed while the visitor chooses.
  useEffect(() => attempt(lab.power()), []);
  return (
    <>
      {groups.value.map(([group, members]) => (
        <section key={group} aria-label={group}>
          <h3>{group}</h3>
          <ul class={`cards ${group === showpieces.value[0]?.group ? "large" : ""}`}>
            {members.map((problem) => (
              <Card key={problem.name} {...problem} />
            ))}
          </ul>
        </section>
      ))}
      <div class="buttons">
        <button type="button" onClick={openDialog("template")}>
          New problem
        </button>
        <button type="button" onClick={openDialog("atlas")}>
          The thesis, figure by figure
        </button>
        <button type="button" title="For a screen that stands alone." onClick={() => present("kiosk")}>
          Play the showpieces as a kiosk
        </button>
      </div>
    </>
  );
}
