import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { attempt, openFile } from "../state/actions";
import { toggle } from "../state/playback";
import { dialog, isEmbed, scene } from "../state/store";
import { Dialogs } from "./Dialogs";
import { Header } from "./Header";
import { LiveSummary } from "./LiveSummary";
import { Notices } from "./Notices";
import { Sidebar } from "./Sidebar";
import { Stage } from "./Stage";
import { Toolbar } from "./Toolbar";
import { Transport } from "./Transport";

/** Space plays and pauses, unless it means something to whatever has the focus. */
function onKey(event: KeyboardEvent): void {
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
      if (event.type === "drop" && file) attempt(openFile(file));
    };
    const listening = new AbortController();
    window.addEventListener("keydown", onKey, listening);
    for (const type of ["dragover", "dragleave", "drop"] as const) window.addEventListener(type, onDrag, listening);
    return () => listening.abort();
  }, [isDropping]);

  const isFull = !isEmbed.value;
  return (
    <div class={`app ${isFull ? "" : "embed"} ${isDropping.value ? "dropping" : ""}`}>
      {isFull && <Header />}
      <main>
        <section class="theatre" aria-label="The run">
          {isFull && scene.value && <Toolbar />}
          <Stage />
          <Notices />
          {scene.value && <Transport />}
          <LiveSummary />
        </section>
        {isFull && scene.value && <Sidebar />}
      </main>
      <Dialogs />
    </div>
  );
}
