import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { undo } from "../state/actions";
import { nextOnTour, pickProblem, previousOnTour } from "../state/gallery";
import { poster } from "../state/poster";
import { clickerKeyOf, present } from "../state/presenting";
import { dialog, isEmbed, isNarrow, lesson, presentation, scene } from "../state/store";
import { toggle } from "../state/transport";
import { attempt, inTurn } from "../state/turns";
import { Caption } from "./Caption";
import { Dialogs } from "./Dialogs";
import { Header } from "./Header";
import { LiveSummary } from "./LiveSummary";
import { Notices } from "./Notices";
import { openAnyFile } from "./opening";
import { PosterWords } from "./Poster";
import { Sidebar } from "./Sidebar";
import { Stage } from "./Stage";
import { Toolbar } from "./Toolbar";
import { Transport } from "./Transport";

/** Space plays and pauses, and Ctrl+Z undoes, unless they mean something to whatever has the focus. */
function onKey(event: KeyboardEvent): void {
  if (dialog.value || !scene.value) return;
  const isIn = (selector: string): boolean =>
    event.target instanceof Element && event.target.closest(selector) !== null;
  const clicked = clickerKeyOf(event);
  const toured = clicked === "forward" ? nextOnTour.value : clicked === "back" ? previousOnTour.value : null;
  if (event.key === "Escape" && presentation.value) present(null);
  else if (event.key === " " && !isIn("button, input:not([type=range]), select, textarea, summary, a"))
    attempt(toggle());
  else if (event.key === "z" && (event.ctrlKey || event.metaKey) && !isIn("input[type=text], textarea"))
    inTurn({}, undo);
  else if (toured && !lesson.value) attempt(pickProblem(toured.name));
  else if (!clicked) return;
  event.preventDefault();
}

export function App(): JSX.Element {
  const isDropping = useSignal(false);
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      isDropping.value = event.type === "dragover";
      const [file] = event.dataTransfer.files;
      if (event.type === "drop" && file) attempt(openAnyFile(file));
    };
    const listening = new AbortController();
    window.addEventListener("keydown", onKey, listening);
    for (const type of ["dragover", "dragleave", "drop"] as const) window.addEventListener(type, onDrag, listening);
    return () => listening.abort();
  }, [isDropping]);
  // On a phone the picture stays at the top of the screen, and what scrolls must know how far down it reaches.
  const theatre = useRef<HTMLElement>(null);
  useEffect(() => {
    const note = (): void =>
      document.documentElement.style.setProperty("--theatre", `${theatre.current?.offsetHeight}px`);
    const resizing = new ResizeObserver(note);
    if (theatre.current) resizing.observe(theatre.current);
    return () => resizing.disconnect();
  }, []);

  const form = presentation.value ? "presenting" : isEmbed.value ? "embed" : "laboratory";
  const [isFull, hasCaption] = [
    form === "laboratory",
    form === "presenting" || (form === "embed" && lesson.value !== ""),
  ];
  return (
    <div class={`app ${form} ${lesson.value ? "teaching" : ""} ${isDropping.value ? "dropping" : ""}`}>
      {isFull && <Header />}
      <main>
        <section class="theatre" aria-label="The run" ref={theatre}>
          <Stage />
          <Notices />
          {scene.value && <Transport />}
          <LiveSummary />
        </section>
        {isFull && scene.value && !isNarrow.value && <Toolbar />}
        {isFull && scene.value && <Sidebar />}
        {hasCaption && scene.value && <Caption />}
        {form !== "embed" && poster.value && <PosterWords {...poster.value} />}
      </main>
      <Dialogs />
    </div>
  );
}
