import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useCallback, useEffect } from "preact/hooks";
import { Code } from "../editor/Code";
import { type Subject, useDraft } from "../editor/draft";
import template from "../editor/new-lesson.md?raw";
import { Verdict } from "../editor/Verdict";
import { linkOfStep, openStep } from "../lessons/links";
import { checked, faultOfFormulas } from "../lessons/own";
import type { Story } from "../lessons/parse";
import { StepName, StepView } from "../lessons/StepView";
import type { Bookmark } from "../lessons/stories";
import { faultOf } from "../messages";
import { addressOf } from "../state/address";
import { pause } from "../state/playback";
import { lab, ownLesson, scene } from "../state/store";
import { attempt } from "../state/turns";
import { DraftButtons } from "./DraftButtons";
import { iframeOf, Offer } from "./Share";

const NEW_LESSON: Subject = { kind: "lesson", source: template, base: "new lesson", takesAny: true };

/** A step for the run that is open, with its view and its strokes. */
async function stepOfThisRun(link: string): Promise<string> {
  const own = await lab.adjusted(link, [
    ["lesson", "default"],
    ["lesson_text", "default"],
  ]);
  return `\n\n## A new step\n\n\`\`\`run\n${own.slice(1)}\n\`\`\`\n\nSay what to watch for.\n`;
}

function StepPreview({ of }: { of: Bookmark }): JSX.Element {
  const guess = useSignal<number | null>(null);
  return (
    <div class="lesson">
      <StepName of={of} />
      <StepView of={of} guess={guess.value} onGuess={(answer) => (guess.value = answer)} />
    </div>
  );
}

function LessonEditor({ subject }: { subject: Subject }): JSX.Element {
  const story = useSignal<Story | null>(null);
  const check = useCallback(
    async (text: string): Promise<void> => {
      const read = await checked(text);
      story.value = read;
      const fault = faultOfFormulas(read, text);
      if (fault) throw fault;
    },
    [story],
  );
  const draft = useDraft(subject, check);
  const { text, fault, edit } = draft;
  useEffect(() => {
    if (scene.value) attempt(pause());
  }, []);

  const reporting = (work: () => Promise<void>) => (): void => {
    work().catch((thrown) => {
      fault.value = faultOf(thrown);
    });
  };
  const start = async (): Promise<Bookmark> => ({ story: await checked(text), index: 0, text });
  const play = async (): Promise<void> => {
    const first = await start();
    draft.noteRun();
    await openStep(first);
  };
  const [link, read] = [scene.value?.needsFile ? undefined : scene.value?.case.link, story.value];
  return (
    <div class="editing">
      <Code label="Lesson text" language="markdown" text={text} fault={fault.value} onEdit={edit} />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section class="lesson-preview" aria-label="Preview" tabIndex={0}>
        {read?.steps.map((_, index) => (
          <StepPreview key={index} of={{ story: read, index, text }} />
        ))}
      </section>
      <Verdict of={draft} otherwise="Every step can run. Pictures and HTML are shown as plain text." />
      <div class="buttons">
        <button type="button" class="primary" onClick={reporting(play)}>
          Play it
        </button>
        {link && (
          <button type="button" onClick={reporting(async () => edit(text.trimEnd() + (await stepOfThisRun(link))))}>
            Add the open run as a step
          </button>
        )}
        <DraftButtons of={draft} subject={subject} template={NEW_LESSON} />
      </div>
      <div key={text} class="offers">
        <Offer
          label="Copy link"
          help="It holds the whole lesson."
          make={async () => addressOf(await linkOfStep(await start()))}
        />
        <Offer
          label="Embed"
          help="An iframe for your own page."
          make={async () => iframeOf(await linkOfStep(await start()), story.value?.title ?? "", true)}
        />
      </div>
    </div>
  );
}

export function WriteALesson(): JSX.Element {
  return <LessonEditor subject={NEW_LESSON} />;
}

export function EditThisLesson(): JSX.Element {
  const source = ownLesson.peek();
  return <LessonEditor subject={{ kind: "lesson", source, base: source }} />;
}
