import { render } from "preact";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/rail.css";
import "./styles/stage.css";
import "./styles/colour-bar.css";
import "./styles/sidebar.css";
import "./styles/lesson.css";
import "./styles/dialogs.css";
import "./styles/presenting.css";
import "./styles/phone.css";
import { answerMessages, createApi } from "./api";
import { App } from "./components/App";
import { loadCharts } from "./drawing/charts";
import { startAddressBar } from "./state/address";
import { openAddress, readLessonsWith, start } from "./state/opening";
import { showPosterUntil } from "./state/poster";
import { startPresenting } from "./state/presenting";
import { startRecovering } from "./state/recovery";
import { refuseCalls } from "./state/solver";
import { notify } from "./state/store";
import { attempt } from "./state/turns";
import { startWatching } from "./state/watchers";

/** The smallest module that uses a SIMD instruction. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

function missingFeature(): string | null {
  if (typeof WebAssembly === "undefined") return "WebAssembly";
  if (!WebAssembly.validate(new Uint8Array(SIMD_PROBE))) return "WebAssembly SIMD";
  return typeof OffscreenCanvas === "undefined" ? "OffscreenCanvas" : null;
}

/** Why the solver cannot run here at all, if it cannot. */
function obstacle(): string | null {
  // A frame with no origin of its own may start no worker.
  if (window.origin === "null") return "psiwave cannot run in a sandboxed frame that lacks allow-same-origin.";
  const missing = missingFeature();
  return (
    missing && `psiwave needs ${missing}, which this browser lacks. Any current Chrome, Edge, Firefox or Safari has it.`
  );
}

async function startIfAble(): Promise<void> {
  const text = obstacle();
  if (!text) return showPosterUntil(start());
  refuseCalls({ kind: "engine", message: text });
  notify({ topic: "fault", tone: "bad", text });
}

// Following a link to another fragment does this too.
window.addEventListener("popstate", openAddress);
history.scrollRestoration = "manual";
readLessonsWith(async (query, pairs) => (await import("./lessons/links")).linkOfAddress(query, pairs));

const root = document.getElementById("app");
if (root) {
  root.replaceChildren();
  render(<App />, root);
}
startAddressBar();
startWatching();
startRecovering();
startPresenting();
window.psiwave = createApi(startIfAble());
answerMessages(window.psiwave);
attempt(window.psiwave.ready.then(() => new Promise((resolve) => setTimeout(resolve, 50))).then(loadCharts));
// Without a service worker, as over plain HTTP, all that is lost is working offline, and isolation.
window.psiwave.ready.then(() => navigator.serviceWorker?.register("./sw.js")).catch(() => undefined);
