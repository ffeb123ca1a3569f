import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useCallback, useEffect } from "preact/hooks";
import { Code } from "../editor/Code";
import { useDraft } from "../editor/draft";
import template from "../editor/new-lesson.md?raw";
import { Verdict } from "../editor/Verdict";
import { download } from "../export/download";
import { StepView } from "../lessons/Lesson";
import { checked, linkOfStep, openStep } from "../lessons/own";
import type { Story } from "../lessons/parse";
import { faultOf } from "../messages";
import { attempt } from "../state/actions";
import { addressOf } from "../state/address";
import { pause } from "../state/playback";
import { lab, ownLesson, scene } from "../state/store";
import { iframeOf, Offer } from "./Share";

/** A step for the run that is open, with its view and its strokes. */
async function stepOfThisRun(link: string): Promise<string> {
  const own = await lab.adjusted(link, [
    ["lesson", "default"],
    ["lesson_text", "default"],
  ]);
  return `\n\n## A new step\n\n\`\`\`run\n${own.slice(1)}\n\`\`\`\n\nSay what to watch for.\n`;
}

export function LessonEditor(): JSX.Element {
  const story = useSignal<Story | null>(null);
  const check = useCallback(
    async (text: string): Promise<void> => {
      story.value = await checked(text);
    },
    [story],
  );
  const source = ownLesson.value || template;
  const draft = useDraft(ownLesson.value || "new lesson", source, check);
  const { text, fault, edit } = draft;
  useEffect(() => {
    if (scene.value) attempt(pause());
  }, []);

  const reporting = (work: () => Promise<void>) => (): void => {
    work().catch((thrown) => {
      fault.value = faultOf(thrown);
    });
  };
  const firstLink = async (): Promise<string> => linkOfStep(await checked(text), 0, text);
  const link = scene.value?.needsFile ? undefined : scene.value?.case.link;
  return (
    <div class="editing">
      <Code label="Lesson text" language="markdown" text={text} fault={fault.value} onEdit={edit} />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section class="lesson-preview" aria-label="Preview" tabIndex={0}>
        {story.value?.steps.map((step, index) => (
          <div key={index} class="lesson">
            <StepView step={step} />
          </div>
        ))}
      </section>
      <Verdict draft={draft} otherwise="Every step can run. Pictures and HTML are shown as plain text." />
      <div class="buttons">
        <button type="button" class="primary" onClick={reporting(async () => openStep(await checked(text), 0, text))}>
          Play it
        </button>
        {link && (
          <button type="button" onClick={reporting(async () => edit(text.trimEnd() + (await stepOfThisRun(link))))}>
            Add the open run as a step
          </button>
        )}
        <button type="button" onClick={() => download("lesson.md", text)}>
          Save as .md
        </button>
        <button type="button" disabled={text === source} onClick={() => edit(source)}>
          Discard my edits
        </button>
      </div>
      <div key={text} class="offers">
        <Offer label="Copy link" help="It holds the whole lesson." make={async () => addressOf(await firstLink())} />
        <Offer
          label="Embed"
          help="An iframe for your own page."
          make={async () => iframeOf(await firstLink(), story.value?.title ?? "", true)}
        />
      </div>
    </div>
  );
}
