import type { JSX } from "preact";
import { openDialog, showDialog } from "../state/store";
import { attempt } from "../state/turns";
import { openStep } from "./links";
import { openLessonFile } from "./own";
import { Prose } from "./Prose";
import { STORIES } from "./stories";

export function LessonList(): JSX.Element {
  const onFile = (file: File | undefined): void => {
    if (!file) return;
    showDialog(null);
    attempt(openLessonFile(file));
  };
  return (
    <>
      <ol class="lesson-list">
        {STORIES.map((story) => (
          <li key={story.name}>
            <button type="button" onClick={() => openStep({ story, index: 0, text: null })}>
              <strong>{story.title}</strong>
              <Prose of={story.opening} />
            </button>
          </li>
        ))}
      </ol>
      <h3>Your own</h3>
      <p>A lesson is a Markdown file. Yours goes into a link or an embed, and needs no account or server.</p>
      <div class="buttons">
        <button type="button" onClick={openDialog("writing")}>
          Write a lesson
        </button>
        <button type="button" onClick={openDialog("drafts")}>
          Your drafts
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
