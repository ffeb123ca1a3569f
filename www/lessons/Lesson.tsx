import { computed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { faultOf } from "../messages";
import { attempt, change } from "../state/actions";
import { play, report, restart } from "../state/playback";
import { dialog, isEmbed, lesson, OWN_LESSON, ownLesson, scene, time } from "../state/store";
import { openLessonFile, openStep } from "./own";
import { Prose } from "./Prose";
import { parseStory, type Step, type Story } from "./parse";

const FILES = import.meta.glob<string>("./*.md", { query: "?raw", import: "default", eager: true });
const STORIES = Object.entries(FILES)
  .sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }))
  .map(([file, markdown]) => parseStory(file, markdown));

/** The lesson in the link, or why it cannot be read. */
const ownStory = computed((): Story | string => {
  try {
    return parseStory(OWN_LESSON, ownLesson.value);
  } catch (thrown) {
    return `The lesson in this link cannot be read: ${faultOf(thrown).message}.`;
  }
});

/** Settles once the run of the latest step has loaded, or been refused. */
let stepLoaded: Promise<void> = Promise.resolve();

function open(story: Story, index: number): void {
  stepLoaded = openStep(story, index, story.name === OWN_LESSON ? ownLesson.value : null).catch(report);
}

function write(): void {
  dialog.value = "writing";
}

export function LessonList(): JSX.Element {
  const onFile = (file: File | undefined): void => {
    if (!file) return;
    dialog.value = null;
    attempt(openLessonFile(file));
  };
  return (
    <>
      <ol class="lesson-list">
        {STORIES.map((story) => (
          <li key={story.name}>
            <button type="button" onClick={() => open(story, 0)}>
              <strong>{story.title}</strong>
              <span>{story.summary}</span>
            </button>
          </li>
        ))}
      </ol>
      <h3>Your own</h3>
      <p>A lesson is a Markdown file. Yours goes into a link or an embed, and needs no account or server.</p>
      <div class="buttons">
        <button type="button" onClick={write}>
          Write a lesson
        </button>
        <input
          type="file"
          aria-label="Open a lesson"
          accept=".md,.markdown,.txt"
          onChange={({ currentTarget }) => onFile(currentTarget.files?.[0])}
        />
      </div>
    </>
  );
}

export function StepView({ step, onGuess }: { step: Step; onGuess?: () => void }): JSX.Element {
  const guess = useSignal<number | null>(null);
  const answer = (index: number): void => {
    guess.value = index;
    onGuess?.();
  };
  const hasGuessed = guess.value !== null;
  return (
    <>
      <h2>{step.title}</h2>
      <Prose markdown={step.before} />
      {step.question && (
        <fieldset class="predict">
          <legend>
            <b>Predict.</b> <Prose markdown={step.question} isInline />
          </legend>
          {step.answers.map(({ text, isRight }, index) => (
            <button
              key={index}
              type="button"
              class={hasGuessed && isRight ? "right" : ""}
              aria-pressed={guess.value === index}
              onClick={() => answer(index)}
            >
              <Prose markdown={text} isInline />
              {hasGuessed && isRight && " ✓"}
            </button>
          ))}
        </fieldset>
      )}
      <div class="reveal" aria-live="polite">
        {hasGuessed && <Prose markdown={step.after} />}
      </div>
    </>
  );
}

/** A step's words may be on show before its run is, which would then open paused. */
async function playFromStart(): Promise<void> {
  const answered = lesson.value;
  await stepLoaded;
  if (lesson.value !== answered) return;
  if (time.value > 0) await restart();
  else play();
}

export function Lesson(): JSX.Element {
  const [name, number = "1"] = lesson.value.split(":");
  const isOwn = name === OWN_LESSON && ownLesson.value !== "";
  const found = isOwn ? ownStory.value : STORIES.find((own) => own.name === name);
  const [story, index] = [typeof found === "string" ? undefined : found, Number(number) - 1];
  const step = story?.steps[index];
  // A link that names only the lesson gets the step's own run, which is asked for before Next can be pressed.
  const isBare = /^\?v=1&problem=advection&n=\d+(&lesson=[^&]*)?(&z=\w+)?$/.test(scene.value?.case.link ?? "");
  useLayoutEffect(() => {
    if (story?.steps[index] && isBare) open(story, index);
  }, [story, index, isBare]);
  const leave = !isEmbed.value && (
    <button type="button" onClick={() => attempt(change(["lesson", "default"], ["lesson_text", "default"]))}>
      Leave the lesson
    </button>
  );
  const edit = isOwn && !isEmbed.value && (
    <button type="button" onClick={write}>
      Edit this lesson
    </button>
  );
  if (!story || !step) {
    return (
      <section class="lesson">
        <p role="alert">{typeof found === "string" ? found : "There is no such lesson or step."}</p>
        <div class="buttons">
          {leave} {edit}
        </div>
      </section>
    );
  }
  const following = isOwn ? undefined : STORIES[STORIES.indexOf(story) + 1];
  const isLast = index + 1 === story.steps.length;
  return (
    <section class="lesson" aria-label="Lesson">
      <p class="eyebrow">
        {story.title} · {index + 1} of {story.steps.length}
      </p>
      {isOwn && index === 0 && story.summary && <Prose markdown={story.summary} />}
      <StepView key={`${name}:${index}:${step.question}`} step={step} onGuess={() => attempt(playFromStart())} />
      <div class="buttons">
        <button type="button" disabled={index === 0} onClick={() => open(story, index - 1)}>
          Back
        </button>
        {(!isLast || following) && (
          <button
            type="button"
            class="primary"
            onClick={() => (isLast && following ? open(following, 0) : open(story, index + 1))}
          >
            {isLast ? "Next lesson" : "Next"}
          </button>
        )}
        {leave} {edit}
      </div>
      {isOwn && <small>This lesson came with the link. Its words are its author's, and not psiwave's.</small>}
    </section>
  );
}
