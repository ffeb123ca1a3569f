import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Prose } from "./Prose";
import type { Bookmark } from "./stories";

/** What stands for a guess when the answer is shown without one. */
export const NO_GUESS = -1;

interface Props {
  of: Bookmark;
  guess: number | null;
  onGuess(answer: number): void;
  /** Goes above the answer. */
  children?: ComponentChildren;
}

/** One step, as the student and the editor's preview both see it. */
export function StepView({ of: { story, index, text }, guess, onGuess, children }: Props): JSX.Element | null {
  const [step, hasGuessed] = [story.steps[index], guess !== null];
  const [outcome, question] = [useRef<HTMLDivElement>(null), useId()];
  useLayoutEffect(() => {
    if (hasGuessed) outcome.current?.scrollIntoView({ block: "nearest" });
  }, [hasGuessed]);
  if (!step) return null;
  const [guessed, right] = [step.answers[guess ?? NO_GUESS], step.answers.find(({ isRight }) => isRight)];
  return (
    <>
      {text !== null && index === 0 && <Prose of={story.opening} />}
      <h2>
        <Prose of={step.heading} isInline />
      </h2>
      <Prose of={step.before} />
      {right && (
        <fieldset class="predict" aria-labelledby={question}>
          <div id={question} class="question">
            <Prose of={step.question} />
          </div>
          {step.answers.map(({ words, isRight }, answer) => (
            <button
              key={answer}
              type="button"
              class={hasGuessed && isRight ? "right" : guess === answer ? "wrong" : ""}
              aria-pressed={guess === answer}
              onClick={() => onGuess(answer)}
            >
              <Prose of={words} isInline />
              {hasGuessed && isRight && " ✓"}
            </button>
          ))}
        </fieldset>
      )}
      <div ref={outcome} aria-live="polite">
        {children}
        {guessed && right && (
          <p class={`mark ${guessed.isRight ? "right" : "wrong"}`}>
            <b>{guessed.isRight ? "Right." : "Not quite."}</b>
            {!guessed.isRight && (
              <>
                {" "}
                The answer is: <Prose of={right.words} isInline />
              </>
            )}
          </p>
        )}
        <div class="reveal">{hasGuessed && <Prose of={step.after} />}</div>
      </div>
    </>
  );
}

export function StepName({ of: { story, index } }: { of: Bookmark }): JSX.Element {
  return (
    <p class="eyebrow">
      <Prose of={story.heading} isInline /> <span>{`· ${index + 1} of ${story.steps.length}`}</span>
    </p>
  );
}
