import type { ComponentChildren, JSX } from "preact";
import { Check } from "../checkbox";
import { download, stem } from "../export/download";
import { rounded } from "../format";
import type { Pair, Point } from "../messages";
import { act, attempt, change, forNextCase, forThisCase, load } from "../state/actions";
import { pause } from "../state/playback";
import {
  applies,
  changesMidway,
  control,
  type Dialog,
  dialog,
  features,
  lab,
  listsRareSwitches,
  scene,
  setting,
} from "../state/store";
import type { CaseDescription, Control } from "../types";
import { Compare } from "./Compare";
import { Intro } from "./Intro";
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

const loadAnalysis = (): Promise<() => JSX.Element> => import("./Analysis").then(({ Analysis }) => Analysis);

function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details class="fold">
      <summary>{title}</summary>
      {children}
    </details>
  );
}

const isPlot = ({ key, group }: Control): boolean => key === "plot" && group === "view";

function controlsOf(of: CaseDescription, group: Control["group"]): Control[] {
  const hidden = [...ELSEWHERE, ...of.featured, ...(of.dimensions === 3 ? [] : ["slice", "turn", "tilt"])];
  return of.controls.filter((own) => own.group === group && !hidden.includes(own.key) && !isPlot(own) && applies(own));
}

function Settings({ controls, isBrief = false }: { controls: Control[]; isBrief?: boolean }): JSX.Element {
  return (
    <>
      {controls.map((own) => (
        <Setting key={own.key} control={own} isBrief={isBrief} />
      ))}
    </>
  );
}

/** The settings that the problem keeps in view, less those that a comparison varies or that are for the other solver. */
export function Featured(): JSX.Element {
  const varied = setting("compare").split(/[:,]/);
  const featured = scene.value?.case.featured.flatMap((key) => control(key) ?? []) ?? [];
  return (
    <Settings
      isBrief
      controls={featured.filter((own) => !varied.includes(own.key) && !own.needsOtherSolver && applies(own))}
    />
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
  return of.problem === "custom" ? forNextCase(lab.linkOfProblemFile(of.source), open) : open(`?problem=${of.problem}`);
}

const BOTH_SOLVERS = "solver:particles,solver:grid";

function BothSolvers(): JSX.Element | null {
  const [solver, isOn] = [control("solver"), setting("compare") === BOTH_SOLVERS];
  if (solver?.group !== "method" || "grid" in solver.forbidden) return null;
  // A grid's resolution can be far more than particles could play.
  const n = Math.min(Number(setting("n")), Number(control("n")?.default));
  const lowered: Pair[] =
    !isOn && solver.value === "grid"
      ? [
          ["n", String(n)],
          ["solver", "default"],
        ]
      : [];
  return (
    <button
      type="button"
      aria-pressed={isOn}
      title="Solve this problem with particles and on a grid, side by side"
      onClick={() => attempt(change(["compare", isOn ? "default" : BOTH_SOLVERS], ...lowered))}
    >
      Particles and grid
    </button>
  );
}

function Actions({ of }: { of: CaseDescription }): JSX.Element {
  return (
    <div class="buttons">
      {features.value.has("field") && !("clean" in of.idleTools) && (
        <button
          type="button"
          title="Pause, and project ∇·B away to round-off"
          onClick={() => attempt(forThisCase(pause(), () => act("clean")))}
        >
          Clean now
        </button>
      )}
      <BothSolvers />
      {Object.entries(setting("lesson") ? {} : of.showpieces).map(([title, settings]) => (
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
  const open = (name: Dialog) => (): void => {
    dialog.value = name;
  };
  return (
    <aside class="sidebar" aria-label="Controls and plots">
      <Intro />
      <section aria-label="Main settings">
        <Featured />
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
          <Settings controls={controlsOf(of, "view")} />
          <div class="buttons">
            <button type="button" onClick={() => attempt(forThisCase(lab.extremes(), fitRange))}>
              Fit the range to this moment
            </button>
          </div>
        </Fold>
        <Fold title="Spectra and PDFs">
          <Settings controls={controlsOf(of, "analysis")} />
        </Fold>
        <Fold title="All settings">
          <Check of={changesMidway} label="Change equations mid-run, without restarting" />
          {GROUPS.filter(([group]) => controlsOf(of, group).length > 0).map(([group, title]) => (
            <fieldset key={group}>
              <legend>{title}</legend>
              <Settings controls={controlsOf(of, group)} />
              {controlsOf(of, group).some(({ rare }) => rare.length > 0) && (
                <Check of={listsRareSwitches} label="List every switch that the thesis tries" />
              )}
            </fieldset>
          ))}
        </Fold>
        <div class="buttons">
          <button
            type="button"
            onClick={() => attempt(lab.dump("csv").then((bytes) => download(`${stem()}.csv`, bytes)))}
          >
            Download CSV
          </button>
          {!current.needsFile && (
            <button type="button" onClick={open("editor")}>
              Edit this problem
            </button>
          )}
          <button type="button" onClick={open("benchmark")}>
            Benchmark
          </button>
        </div>
      </div>
      <footer class="engine">
        {look.particles.toLocaleString("en")} {look.elements} on {look.engine}
      </footer>
    </aside>
  );
}
