import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { download, stem } from "../export/download";
import { type Fault, faultOf, type Preview } from "../messages";
import { attempt, forThisCase, load } from "../state/actions";
import { pause } from "../state/playback";
import { recall, remember } from "../state/storage";
import { dialog, lab, scene } from "../state/store";
import { ColourBar } from "./ColourBar";
import { Picture } from "./Picture";
import { ProfilePlot } from "./ProfilePlot";

const TYPING_PAUSE_MS = 300;

/** Unsaved edits, by the name of the problem that each began from. */
function drafts(): Record<string, string> {
  try {
    const entries = Object.entries(JSON.parse(recall("psiwave.v1.draft") ?? "{}"));
    return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
  } catch {
    return {};
  }
}

function Previews({ previews }: { previews: Preview[] }): JSX.Element {
  return (
    <div class="previews">
      {previews.map(({ look, picture, details }) => (
        <div key={look.label}>
          <div class="frame">
            {look.isProfile ? (
              <ProfilePlot profile={details?.profile ?? null} look={look} range={null} />
            ) : (
              <Picture picture={picture} overlay={null} label={look.label} />
            )}
          </div>
          {!look.isProfile && <ColourBar look={look} />}
        </div>
      ))}
    </div>
  );
}

export function Editor(): JSX.Element {
  const { problem = "", source = "" } = scene.value?.case ?? {};
  // Two problem files of a visitor's own must not share a draft.
  const name = problem === "custom" ? source : problem;
  const text = useSignal(drafts()[name] ?? source);
  const [fault, previews, isKept] = [useSignal<Fault | null>(null), useSignal<Preview[]>([]), useSignal(true)];
  const gutter = useRef<HTMLPreElement>(null);
  const edit = (next: string): void => {
    text.value = next;
    const others = Object.entries(drafts()).filter(([own]) => own !== name);
    isKept.value = remember(
      "psiwave.v1.draft",
      JSON.stringify(Object.fromEntries([...others.slice(-19), ...(next === source ? [] : [[name, next]])])),
    );
  };

  useEffect(() => attempt(pause()), []);
  const current = text.value;
  useEffect(() => {
    const check = async (): Promise<void> => {
      try {
        const shown = previews.value;
        [previews.value, fault.value] = [await lab.preview(current), null];
        for (const { picture } of shown) picture?.close();
      } catch (thrown) {
        fault.value = faultOf(thrown);
      }
    };
    const timer = setTimeout(check, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [current, fault, previews]);

  const run = async (): Promise<void> => {
    try {
      await forThisCase(lab.linkOfProblemFile(current), load);
      dialog.value = null;
    } catch (thrown) {
      fault.value = faultOf(thrown);
    }
  };
  const base = /^extends\s*=\s*"([\w-]+)"/m.exec(current)?.[1];
  return (
    <div class="editing">
      <div class="source">
        <pre ref={gutter} aria-hidden="true">
          {current.split("\n").map((_, index) => (
            <span key={index} class={index + 1 === fault.value?.line ? "faulty" : ""}>
              {index + 1}
            </span>
          ))}
        </pre>
        <textarea
          aria-label="Problem file"
          aria-invalid={fault.value !== null}
          wrap="off"
          spellcheck={false}
          autocapitalize="off"
          value={current}
          onInput={({ currentTarget }) => edit(currentTarget.value)}
          onScroll={({ currentTarget }) => gutter.current?.scrollTo(0, currentTarget.scrollTop)}
        />
      </div>
      <Previews previews={previews.value} />
      <p class={`verdict ${fault.value ? "bad" : ""}`} role="status">
        {fault.value?.message ?? "The first state, at a resolution that keeps up with typing."}
        {!isKept.value && <strong> This browser stores nothing, so save your file before you leave.</strong>}
      </p>
      <div class="buttons">
        <button type="button" class="primary" onClick={run}>
          Run it
        </button>
        <button type="button" onClick={() => download(`${stem()}.toml`, current)}>
          Save as .toml
        </button>
        <button type="button" disabled={current === source} onClick={() => edit(source)}>
          Discard my edits
        </button>
        {base && current === source && (
          <button type="button" onClick={() => attempt(lab.builtInSource(base).then(edit))}>
            Edit {base}, which this extends
          </button>
        )}
      </div>
    </div>
  );
}
