import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useCallback, useEffect } from "preact/hooks";
import { Code } from "../editor/Code";
import { useDraft } from "../editor/draft";
import template from "../editor/new-problem.toml?raw";
import { Verdict } from "../editor/Verdict";
import { download, stem } from "../export/download";
import { faultOf, type Preview } from "../messages";
import { attempt, forNextCase, load } from "../state/actions";
import { pause } from "../state/playback";
import { dialog, lab, scene } from "../state/store";
import { ColourBar } from "./ColourBar";
import { Picture } from "./Picture";
import { ProfilePlot } from "./ProfilePlot";

function Previews({ previews }: { previews: Preview[] }): JSX.Element {
  return (
    <div class="previews">
      {previews.map(({ look, picture, details }) => (
        <div key={look.label}>
          <div class="frame">
            {look.isProfile ? (
              <ProfilePlot profile={details?.profile ?? null} look={look} range={null} />
            ) : (
              <Picture picture={picture} overlay={details?.overlay ?? null} look={look} />
            )}
          </div>
          {!look.isProfile && <ColourBar look={look} />}
        </div>
      ))}
    </div>
  );
}

/** `name` is what its draft is kept under, and `file` what it is saved as. */
function Editor({ name, source, file }: { name: string; source: string; file: string }): JSX.Element {
  const previews = useSignal<Preview[]>([]);
  const check = useCallback(
    async (text: string): Promise<void> => {
      const next = await lab.preview(text);
      for (const { picture } of previews.value) picture?.close();
      previews.value = next;
    },
    [previews],
  );
  const draft = useDraft(name, source, check);
  const { text, fault, edit } = draft;
  useEffect(() => {
    if (scene.value) attempt(pause());
  }, []);

  const run = async (): Promise<void> => {
    try {
      await forNextCase(lab.linkOfProblemFile(text), load);
      dialog.value = null;
    } catch (thrown) {
      fault.value = faultOf(thrown);
    }
  };
  const startAfresh = (): void => {
    dialog.value = "template";
  };
  const base = /^extends\s*=\s*"([\w-]+)"/m.exec(text)?.[1];
  return (
    <div class="editing">
      <Code label="Problem file" language="toml" text={text} fault={fault.value} onEdit={edit} />
      <Previews previews={previews.value} />
      <Verdict draft={draft} otherwise="The first state, at a resolution that keeps up with typing." />
      <div class="buttons">
        <button type="button" class="primary" onClick={run}>
          Run it
        </button>
        <button type="button" onClick={() => download(`${file}.toml`, text)}>
          Save as .toml
        </button>
        <button type="button" disabled={text === source} onClick={() => edit(source)}>
          Discard my edits
        </button>
        {base && text === source && (
          <button type="button" onClick={() => attempt(lab.builtInSource(base).then(edit))}>
            Edit {base}, which this extends
          </button>
        )}
        {dialog.value !== "template" && (
          <button type="button" onClick={startAfresh}>
            New problem
          </button>
        )}
      </div>
    </div>
  );
}

export function EditThisProblem(): JSX.Element {
  const { problem = "", source = "" } = scene.value?.case ?? {};
  // Two problem files of a visitor's own must not share a draft.
  return <Editor name={problem === "custom" ? source : problem} source={source} file={stem()} />;
}

export function NewProblem(): JSX.Element {
  return <Editor name="new problem" source={template} file="problem" />;
}
