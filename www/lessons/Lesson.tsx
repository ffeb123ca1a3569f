import { computed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect } from "preact/hooks";
import { change } from "../state/actions";
import { clickerKeyOf, onward } from "../state/presenting";
import { isEmbed, lab, lesson, openDialog, ownLesson, scene } from "../state/store";
import { restart } from "../state/transport";
import { attempt } from "../state/turns";
import { linkOfStep, openStep } from "./links";
import { NO_GUESS, StepName, StepView } from "./StepView";
import { type Bookmark, bookmarkOf, STORIES } from "./stories";

const bookmark = computed(() => bookmarkOf(lesson.value, ownLesson.value));

function after({ story, index, text }: Bookmark): Bookmark | undefined {
  const following = text === null ? STORIES[STORIES.indexOf(story) + 1] : undefined;
  return index + 1 < story.steps.length
    ? { story, index: index + 1, text }
    : following && { story: following, index: 0, text };
}

function Leave(): JSX.Element | null {
  return isEmbed.value ? null : (
    <div class="buttons">
      <button type="button" onClick={() => attempt(change(["lesson", "default"], ["lesson_text", "default"]))}>
        Leave the lesson
      </button>
      {ownLesson.value && (
        <button type="button" onClick={openDialog("rewriting")}>
          Edit this lesson
        </button>
      )}
    </div>
  );
}

function Step({ of }: { of: Bookmark }): JSX.Element {
  const [guess, ownResult] = [useSignal<number | null>(null), useSignal<Promise<string> | null>(null)];
  const isChanged = useSignal(false);
  const [answers, result] = [of.story.steps[of.index]?.answers ?? [], scene.value?.case.result];
  const [back, next] = [of.index > 0 ? { ...of, index: of.index - 1 } : undefined, after(of)];
  const differs = async (): Promise<boolean> => {
    ownResult.value ??= linkOfStep(of).then((link) => lab.resultOf(link));
    return (await ownResult.value) !== scene.value?.case.result;
  };
  useEffect(() => {
    attempt(differs().then((is) => (isChanged.value = is)));
  }, [result]);

  /** The words are about the step's own run, so that is the one that plays. */
  const playStep = async (): Promise<void> => {
    const isHere = (): boolean => bookmark.value === of;
    if ((await differs()) && isHere()) await openStep(of);
    if (isHere()) await restart();
  };
  const onGuess = (answer: number): void => {
    guess.value = answer;
    attempt(playStep());
  };
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const [key, answer] = [clickerKeyOf(event), Number(event.key) - 1];
      if (key === "number" && answers[answer]) onGuess(answer);
      else if (key === "forward" && answers.length > 0 && guess.value === null) onGuess(NO_GUESS);
      else if (key === "forward" && next) openStep(next);
      else if (key === "back" && back) openStep(back);
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
  const isWatched = answers.length === 0 || guess.value !== null;
  return (
    <section class={`lesson ${isWatched ? "watched" : ""}`} aria-label="Lesson">
      <div class="lesson-head">
        <StepName of={of} />
        <button type="button" disabled={!back} onClick={onward(() => back && openStep(back))}>
          Back
        </button>
        {next && (
          <button type="button" class="primary" onClick={onward(() => openStep(next))}>
            {next.story === of.story ? "Next" : "Next lesson"}
          </button>
        )}
      </div>
      <StepView of={of} guess={guess.value} onGuess={onGuess}>
        {isChanged.value && isWatched && (
          <p class="changed" role="status">
            You have changed the run, and these words are about the step's own.{" "}
            <button type="button" onClick={() => attempt(playStep())}>
              Play the step's run
            </button>
          </p>
        )}
      </StepView>
      <Leave />
      {of.text !== null && (
        <small>This lesson came with the link. Its words are its author's, and not psiwave's.</small>
      )}
    </section>
  );
}

export function Lesson(): JSX.Element {
  const found = bookmark.value;
  if (typeof found !== "string") return <Step key={`${lesson.value} ${ownLesson.value}`} of={found} />;
  return (
    <section class="lesson">
      <p role="alert">{found}</p>
      <Leave />
    </section>
  );
}
