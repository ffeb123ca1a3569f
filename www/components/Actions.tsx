import type { JSX } from "preact";
import { act, change, undoStrokes } from "../state/actions";
import { load } from "../state/opening";
import { pause } from "../state/playback";
import { control, features, lab, lesson, scene, setting } from "../state/store";
import { attempt, forThisCase } from "../state/turns";
import type { CaseDescription } from "../types";

const BOTH_SOLVERS = /^solver:particles(:n:\d+)?,solver:grid$/;

/** A ready case keeps only the engine of the present one. */
function showpiece(of: CaseDescription, settings: string): Promise<void> {
  const engine = setting("engine") === "auto" ? "" : `&engine=${setting("engine")}`;
  const problem =
    of.problem === "custom" ? lab.linkOfProblemFile(of.source) : Promise.resolve(`?problem=${of.problem}`);
  return load(problem.then((link) => `${link.replace(/&n=\d+/, "")}&${settings}${engine}`));
}

/** A grid's resolution can be far more than particles could play, so they take half of it. A file's is fixed. */
function resolutionFor(solver: "particles" | "grid"): string | null {
  const n = Number(setting("n"));
  if (control("n")?.idle || n < 16) return null;
  return String(solver === "grid" ? 2 * n : Math.round(n / 2));
}

function Solvers(): JSX.Element | null {
  const [solver, isCompared] = [control("solver"), BOTH_SOLVERS.test(setting("compare"))];
  if (solver?.group !== "method" || "grid" in solver.forbidden) return null;
  const other = solver.value === "grid" ? "particles" : "grid";
  const n = resolutionFor(other);
  const both = `solver:particles${other === "particles" && n ? `:n:${n}` : ""},solver:grid`;
  const swap = (): Promise<void> =>
    change(["solver", other === solver.default ? "default" : other], ...(n ? [["n", n] as [string, string]] : []));
  return (
    <>
      <button
        type="button"
        aria-pressed={isCompared}
        title="Solve this problem with particles and on a grid, side by side"
        onClick={() => attempt(change(["compare", isCompared ? "default" : both]))}
      >
        Particles and grid
      </button>
      {scene.value?.panels.length === 0 && (
        <button
          type="button"
          title={`One picture, from the other solver${n ? `, at a resolution of ${n}` : ""}`}
          onClick={() => attempt(swap())}
        >
          {other === "grid" ? "Switch to a grid" : "Switch to particles"}
        </button>
      )}
    </>
  );
}

/** In a lesson, the step's own run is what there is to go back to. */
export function Actions({ of }: { of: CaseDescription }): JSX.Element {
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
      <Solvers />
      {Object.entries(lesson.value ? {} : of.showpieces).map(([title, settings]) => (
        <button key={title} type="button" onClick={() => attempt(showpiece(of, settings))}>
          {title}
        </button>
      ))}
      {setting("then") && !lesson.value && (
        <button type="button" onClick={() => attempt(undoStrokes())}>
          Undo my changes
        </button>
      )}
    </div>
  );
}
