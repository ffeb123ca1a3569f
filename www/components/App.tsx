import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { attempt } from "../state/actions";
import { toggle } from "../state/playback";
import { present } from "../state/presenting";
import { dialog, isEmbed, ownLesson, presentation, scene } from "../state/store";
import { Caption } from "./Caption";
import { Dialogs } from "./Dialogs";
import { Header } from "./Header";
import { LiveSummary } from "./LiveSummary";
import { Notices } from "./Notices";
import { openAnyFile } from "./opening";
import { Sidebar } from "./Sidebar";
import { Stage } from "./Stage";
import { Toolbar } from "./Toolbar";
import { Transport } from "./Transport";

/** Space plays and pauses, unless it means something to whatever has the focus. Escape ends a presentation. */
function onKey(event: KeyboardEvent): void {
  if (event.key === "Escape" && presentation.value && !dialog.value) present(null);
  const isClaimed =
    event.target instanceof Element && event.target.closest("button, input, select, textarea, summary, a");
  if (event.key !== " " || isClaimed || dialog.value || !scene.value) return;
  event.preventDefault();
  attempt(toggle());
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

  const form = presentation.value ? "presenting" : isEmbed.value ? "embed" : "laboratory";
  const [isFull, hasCaption] = [
    form === "laboratory",
    form === "presenting" || (form === "embed" && ownLesson.value !== ""),
  ];
  return (
    <div class={`app ${form} ${isDropping.value ? "dropping" : ""}`}>
      {isFull && <Header />}
      <main>
        <section class="theatre" aria-label="The run">
          <Stage />
          <Notices />
          {scene.value && <Transport />}
          <LiveSummary />
        </section>
        {isFull && scene.value && <Toolbar />}
        {isFull && scene.value && <Sidebar />}
        {hasCaption && scene.value && <Caption />}
      </main>
      <Dialogs />
    </div>
  );
}
