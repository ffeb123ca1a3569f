import type { ComponentChildren, JSX } from "preact";
import { download, stem } from "../export/download";
import { rounded } from "../format";
import type { Point } from "../messages";
import { act, attempt, change, forThisCase, load } from "../state/actions";
import { pause } from "../state/playback";
import { changesMidway, control, dialog, lab, scene, setting } from "../state/store";
import { tool } from "../state/tools";
import type { CaseDescription, Control } from "../types";
import { Compare } from "./Compare";
import { Lazy } from "./Lazy";
import { CutPlot, HistoryPlot } from "./Plots";
import { Setting } from "./Setting";
import { Sweep } from "./Sweep";

const GROUPS: [Control["group"], string][] = [
  ["problem", "Problem"],
  ["cleaning", "Cleaning"],
  ["dissipation", "Dissipation"],
  ["method", "Method"],
  ["engine", "Engine"],
];
/** These have controls of their own. */
const ELSEWHERE = ["show", "then", "zoom", "center", "cut"];
const INVITATIONS: Record<string, string> = {
  inject: "Touch the picture to add divergence.",
  stir: "Drag across the picture to stir it.",
  heat: "Touch the picture to heat it.",
  dye: "Touch the picture to dye the gas.",
};

const loadLesson = (): Promise<() => JSX.Element> => import("../lessons/Lesson").then(({ Lesson }) => Lesson);
const loadAnalysis = (): Promise<() => JSX.Element> => import("./Analysis").then(({ Analysis }) => Analysis);

function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details class="fold">
      <summary>{title}</summary>
      {children}
    </details>
  );
}

function Settings({ of, group }: { of: CaseDescription; group: Control["group"] }): JSX.Element {
  const shown = of.controls.filter((own) => own.group === group && ![...ELSEWHERE, ...of.featured].includes(own.key));
  const applies = ({ key }: Control): boolean => of.dimensions === 3 || !["slice", "turn", "tilt"].includes(key);
  return (
    <>
      {shown.filter(applies).map((own) => (
        <Setting key={own.key} control={own} />
      ))}
    </>
  );
}

function Note({ note }: CaseDescription): JSX.Element {
  const parts = [
    ["Watch for", note.watch],
    ["Physics", note.physics],
    ["Artefact", note.artefact],
    ["Source", note.source],
  ].filter(([, text]) => text);
  return (
    <dl class="note">
      {parts.map(([title, text]) => (
        <div key={title}>
          <dt>{title}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

async function fitRange([low, high]: Point): Promise<void> {
  const reach = Math.max(-low, high);
  const ends = scene.value?.looks[0]?.isSigned && low < 0 && high > 0 ? [-reach, reach] : [low, high];
  await change(["range", ends.map((end) => rounded(end, high - low < 0.1 * reach ? 6 : 2)).join(":")]);
}

/** A ready case keeps only the engine of the present one. */
function showpiece(of: CaseDescription, settings: string): Promise<void> {
  const engine = setting("engine") === "auto" ? "" : `&engine=${setting("engine")}`;
  const open = (problem: string): Promise<void> => load(`${problem.replace(/&n=\d+/, "")}&${settings}${engine}`);
  return of.problem === "custom" ? forThisCase(lab.linkOfProblemFile(of.source), open) : open(`?problem=${of.problem}`);
}

const BOTH_SOLVERS = "solver:particles,solver:grid";

function BothSolvers(): JSX.Element | null {
  const [solver, isOn] = [control("solver"), setting("compare") === BOTH_SOLVERS];
  if (solver?.group !== "method" || "grid" in solver.forbidden) return null;
  return (
    <button
      type="button"
      aria-pressed={isOn}
      title="Solve this problem with particles and on a grid, side by side"
      onClick={() => attempt(change(["compare", isOn ? "default" : BOTH_SOLVERS]))}
    >
      Particles and grid
    </button>
  );
}

function Actions({ of }: { of: CaseDescription }): JSX.Element {
  return (
    <div class="buttons">
      <button
        type="button"
        disabled={"clean" in of.idleTools}
        title={of.idleTools.clean ?? "Pause, and project ∇·B away to round-off"}
        onClick={() => attempt(forThisCase(pause(), () => act("clean")))}
      >
        Clean now
      </button>
      <button type="button" onClick={() => attempt(lab.dump("csv").then((bytes) => download(`${stem()}.csv`, bytes)))}>
        Download CSV
      </button>
      <BothSolvers />
      {Object.entries(of.showpieces).map(([title, settings]) => (
        <button key={title} type="button" onClick={() => attempt(showpiece(of, settings))}>
          {title}
        </button>
      ))}
      {setting("then") && (
        <button type="button" onClick={() => attempt(change(["then", "default"]))}>
          Undo my changes
        </button>
      )}
    </div>
  );
}

export function Sidebar(): JSX.Element | null {
  const [current, look] = [scene.value, scene.value?.looks[0]];
  if (!current || !look) return null;
  const of = current.case;
  const varied = setting("compare").split(/[:,]/);
  const featured = of.featured.flatMap((key) => control(key) ?? []).filter(({ key }) => !varied.includes(key));
  return (
    <aside class="sidebar" aria-label="Controls and plots">
      {setting("lesson") ? (
        <Lazy load={loadLesson} />
      ) : (
        <section class="intro">
          <h2>{of.title}</h2>
          <p>
            {of.summary} {!look.isProfile && <em>{INVITATIONS[tool.value]}</em>}
          </p>
        </section>
      )}
      <section aria-label="Main settings">
        {featured.map((own) => (
          <Setting key={own.key} control={own} />
        ))}
        <Actions of={of} />
      </section>
      {setting("cut") !== "auto" && <CutPlot />}
      {current.sweep && <Sweep key={JSON.stringify(current.sweep[1].map(([value]) => value))} />}
      <HistoryPlot key={of.problem} />
      {setting("analysis") === "1" && <Lazy key={of.problem} load={loadAnalysis} />}
      <div>
        {of.note.watch && (
          <Fold title="What am I seeing?">
            <Note {...of} />
          </Fold>
        )}
        <Fold title="Compare and sweep">
          <Compare key={of.problem} />
        </Fold>
        <Fold title="View">
          <Settings of={of} group="view" />
          <div class="buttons">
            <button type="button" onClick={() => attempt(forThisCase(lab.extremes(), fitRange))}>
              Fit the range to this moment
            </button>
          </div>
        </Fold>
        <Fold title="Spectra and PDFs">
          <Settings of={of} group="analysis" />
        </Fold>
        <Fold title="All settings">
          <label class="check">
            <input
              type="checkbox"
              checked={changesMidway.value}
              onChange={({ currentTarget }) => {
                changesMidway.value = currentTarget.checked;
              }}
            />
            Change equations mid-run, without restarting
          </label>
          {GROUPS.map(([group, title]) => (
            <fieldset key={group}>
              <legend>{title}</legend>
              <Settings of={of} group={group} />
            </fieldset>
          ))}
        </Fold>
      </div>
      <footer>
        <span class="engine">
          {look.particles.toLocaleString("en")} {look.elements} on {look.engine}
        </span>
        <button
          type="button"
          onClick={() => {
            dialog.value = "benchmark";
          }}
        >
          Benchmark
        </button>
        {!current.needsFile && (
          <button
            type="button"
            onClick={() => {
              dialog.value = "editor";
            }}
          >
            Edit this problem
          </button>
        )}
      </footer>
    </aside>
  );
}
