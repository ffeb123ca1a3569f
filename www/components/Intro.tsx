import type { JSX } from "preact";
import { nextOnTour, pickProblem } from "../state/gallery";
import { onward } from "../state/presenting";
import { lesson, openDialog, presentation, scene, showDialog, type Tool } from "../state/store";
import { tool } from "../state/tools";
import { attempt } from "../state/turns";
import { visit } from "../state/visit";
import { Lazy } from "./Lazy";

const INVITATIONS: Partial<Record<Tool, string>> = {
  inject: "Touch the picture to add an error of your own.",
  stir: "Drag across the picture to stir it.",
  heat: "Touch the picture to heat it.",
  dye: "Touch the picture to dye the gas.",
  turn: "Drag the picture to turn it.",
  cut: "Drag across the picture to plot along a line.",
};

const loadLesson = (): Promise<() => JSX.Element> => import("../lessons/Lesson").then(({ Lesson }) => Lesson);

/** The one step that leads on: the next showpiece, or else all of them. */
function Onward(): JSX.Element {
  const next = nextOnTour.value;
  const go = (): void => {
    if (next) attempt(pickProblem(next.name));
    else showDialog("gallery");
  };
  return (
    <button type="button" class={`onward ${next ? "primary" : ""}`} onClick={onward(go)}>
      {next ? `Next: ${next.title}` : "See what else there is"} <span aria-hidden="true">→</span>
    </button>
  );
}

/** What the picture is of, in words, or the step of a lesson. */
export function Intro(): JSX.Element | null {
  const current = scene.value;
  if (!current) return null;
  if (lesson.value) return <Lazy load={loadLesson} />;
  const [{ title, summary, note }, { caption }] = [current.case, visit.value];
  if (caption) {
    return (
      <section class="intro">
        <p class="eyebrow">{caption.eyebrow}</p>
        <h2>{caption.title}</h2>
        <p class="lead">{caption.lead}</p>
        <p>{caption.watch}</p>
        <button type="button" class="onward" onClick={openDialog("atlas")}>
          Back to the atlas
        </button>
      </section>
    );
  }
  return (
    <section class="intro">
      <h2>{title}</h2>
      <p class="lead">{summary}</p>
      {note.sky && <p class="sky">{note.sky}</p>}
      {!current.looks[0]?.isProfile && <em>{INVITATIONS[tool.value]}</em>}
      {presentation.value !== "kiosk" && <Onward />}
    </section>
  );
}
