import { useSignal } from "@preact/signals";
import katex from "katex";
import "katex/dist/katex.min.css";
import { marked } from "marked";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { attempt, change, load } from "../state/actions";
import { play, restart } from "../state/playback";
import { dialog, scene, setting, time } from "../state/store";
import { parseStory, QUOTED_NUMBER, type Step, type Story } from "./parse";

const FILES = import.meta.glob<string>("./*.md", { query: "?raw", import: "default", eager: true });
const STORIES = Object.entries(FILES)
  .sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }))
  .map(([file, markdown]) => parseStory(file, markdown));

/** Only our own lesson files come through here, never text from a link. */
function Prose({ markdown, isInline = false }: { markdown: string; isInline?: boolean }): JSX.Element {
  const formulas: string[] = [];
  const plain = markdown.replace(QUOTED_NUMBER, "$1").replace(/(\$\$?)(.+?)\1/gs, (_, fence: string, tex: string) => {
    formulas.push(katex.renderToString(tex, { displayMode: fence === "$$" }));
    return `⟦${formulas.length - 1}⟧`;
  });
  const html = (isInline ? marked.parseInline(plain, { async: false }) : marked.parse(plain, { async: false })).replace(
    /⟦(\d+)⟧/g,
    (_, index: string) => formulas[Number(index)] ?? "",
  );
  const Tag = isInline ? "span" : "div";
  return <Tag dangerouslySetInnerHTML={{ __html: html }} />;
}

function open(story: Story, index: number): void {
  const step = story.steps[index];
  const engine = setting("engine") === "cpu" || step?.link.includes("precision=64") ? "&engine=cpu" : "";
  dialog.value = null;
  if (step) attempt(load(`${step.link}&lesson=${story.name}:${index + 1}${engine}${step.question ? "&paused=1" : ""}`));
}

export function LessonList(): JSX.Element {
  return (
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
  );
}

function StepView({ step }: { step: Step }): JSX.Element {
  const guess = useSignal<number | null>(null);
  const answer = (index: number): void => {
    guess.value = index;
    if (time.value > 0) attempt(restart());
    else play();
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
              key={text}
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

export function Lesson(): JSX.Element {
  const [name, number = "1"] = setting("lesson").split(":");
  const [story, index] = [STORIES.find((own) => own.name === name), Number(number) - 1];
  const step = story?.steps[index];
  // A link that names only the lesson gets the step's own run.
  const isBare = /^\?v=1&problem=advection&n=\d+&lesson=[^&]*$/.test(scene.value?.case.link ?? "");
  useEffect(() => {
    if (story && isBare) open(story, index);
  }, [story, index, isBare]);
  const leave = (
    <button type="button" onClick={() => attempt(change(["lesson", "default"]))}>
      Leave the lesson
    </button>
  );
  if (!story || !step) return <section class="lesson">There is no such lesson or step. {leave}</section>;
  const following = STORIES[STORIES.indexOf(story) + 1];
  const isLast = index + 1 === story.steps.length;
  return (
    <section class="lesson" aria-label="Lesson">
      <p class="eyebrow">
        {story.title} · {index + 1} of {story.steps.length}
      </p>
      <StepView key={`${name}:${index}`} step={step} />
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
        {leave}
      </div>
    </section>
  );
}
