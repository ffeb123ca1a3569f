import type { JSX } from "preact";
import { pickProblem, tour } from "../state/gallery";
import { presentation, scene } from "../state/store";
import { attempt } from "../state/turns";
import { Intro } from "./Intro";
import { Cut, Featured, Findings, useFreshScroll } from "./Sidebar";

function Tour(): JSX.Element {
  return (
    <nav class="tour" aria-label="Showpieces">
      {tour.value.map(({ name, title }) => (
        <button
          key={name}
          type="button"
          aria-current={name === scene.value?.case.problem}
          onClick={() => attempt(pickProblem(name))}
        >
          <img src={`./thumbnails/${name}.webp`} alt={title} width={240} height={240} />
        </button>
      ))}
    </nav>
  );
}

/** What stands for the sidebar in a presentation, in a kiosk, and in an embedded lesson. */
export function Caption(): JSX.Element {
  return (
    <aside class="sidebar" aria-label="About the run" ref={useFreshScroll()}>
      <Cut />
      <Intro />
      {presentation.value === "kiosk" ? (
        <Tour />
      ) : (
        <>
          <Findings />
          <section aria-label="Main settings">
            <Featured />
          </section>
        </>
      )}
    </aside>
  );
}
