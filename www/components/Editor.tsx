import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useCallback, useEffect } from "preact/hooks";
import { Code } from "../editor/Code";
import { type Subject, useDraft } from "../editor/draft";
import template from "../editor/new-problem.toml?raw";
import { topEntry } from "../editor/toml";
import { Verdict } from "../editor/Verdict";
import { faultOf, type Preview } from "../messages";
import { load } from "../state/opening";
import { pause } from "../state/playback";
import { lab, scene, showDialog } from "../state/store";
import { attempt } from "../state/turns";
import { ColourBar } from "./ColourBar";
import { DraftButtons } from "./DraftButtons";
import { Picture } from "./Picture";
import { ProfilePlot } from "./ProfilePlot";

function Previews({ previews }: { previews: Preview[] }): JSX.Element {
  return (
    <div class="previews">
      {previews.map(({ look, picture, details }) => (
        <div key={look.label}>
          <div class={`frame ${look.isProfile ? "plotted" : ""}`}>
            {look.isProfile ? (
              <ProfilePlot profile={details?.profile ?? null} look={look} />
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

const NEW_PROBLEM: Subject = { kind: "problem", source: template, base: "new problem" };

/** An edit of `subject` keeps the settings of `link`. */
function Editor({ subject, link }: { subject: Subject; link?: string }): JSX.Element {
  const [previews, notes] = [useSignal<Preview[]>([]), useSignal<string[]>([])];
  const linkFor = (base: string): string | undefined => (base === subject.base ? link : undefined);
  const check = useCallback(async (text: string, base: string): Promise<void> => {
    const next = await lab.preview(text, linkFor(base));
    for (const { picture } of previews.value) picture?.close();
    [previews.value, notes.value] = [next.previews, next.notices];
  }, []);
  const draft = useDraft(subject, check);
  const { text, fault, edit } = draft;
  useEffect(() => {
    if (scene.value) attempt(pause());
  }, []);

  const run = async (): Promise<void> => {
    try {
      await load(lab.linkOfProblemFile(text, linkFor(draft.base)));
      draft.noteRun();
      showDialog(null);
    } catch (thrown) {
      fault.value = faultOf(thrown);
    }
  };
  const parent = text === subject.source && topEntry(text, "extends");
  return (
    <div class="editing">
      <Code label="Problem file" language="toml" text={text} fault={fault.value} onEdit={edit} />
      <Previews previews={previews.value} />
      <Verdict of={draft} notes={notes.value} otherwise="The first state, at a resolution that keeps up with typing." />
      <div class="buttons">
        <button type="button" class="primary" onClick={run}>
          Run it
        </button>
        {parent && (
          <button type="button" onClick={() => attempt(lab.builtInSource(parent).then(edit))}>
            Edit {parent}, which this extends
          </button>
        )}
        <DraftButtons of={draft} subject={subject} template={NEW_PROBLEM} />
      </div>
    </div>
  );
}

export function EditThisProblem(): JSX.Element {
  const { problem = "", source = "", link } = scene.peek()?.case ?? {};
  return <Editor subject={{ kind: "problem", source, base: problem === "custom" ? source : problem }} link={link} />;
}

export function NewProblem(): JSX.Element {
  return <Editor subject={NEW_PROBLEM} />;
}
