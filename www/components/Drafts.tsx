import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { allDrafts, type Draft, dateOf, nameOf, remove, store } from "../editor/drafts";
import { pickDraft, showDialog } from "../state/store";
import { saveAsFile } from "./DraftButtons";

export function Drafts(): JSX.Element {
  const [drafts, deleted] = [useSignal(allDrafts()), useSignal<Draft[]>([])];
  const open = (draft: Draft): void => {
    pickDraft(draft.id);
    showDialog(draft.kind === "lesson" ? "writing" : "template");
  };
  const toggle = (draft: Draft): void => {
    const isDeleted = deleted.value.includes(draft);
    (isDeleted ? store : remove)(draft);
    deleted.value = isDeleted ? deleted.value.filter((own) => own !== draft) : [...deleted.value, draft];
  };
  return (
    <>
      <p>
        {drafts.value.length > 0 ? "These are kept in this browser, and nowhere else." : "There are none yet."} A
        problem or a lesson is kept from the moment that you change it, under its own title.
      </p>
      <ul class="drafts">
        {drafts.value.map((draft) => {
          const isDeleted = deleted.value.includes(draft);
          return (
            <li key={draft.id}>
              <button type="button" disabled={isDeleted} onClick={() => open(draft)}>
                <strong>{nameOf(draft)}</strong>
                <span>
                  {draft.kind === "lesson" ? "Lesson" : "Problem"}, from {dateOf(draft)}
                </span>
              </button>
              <button type="button" onClick={() => saveAsFile(draft)}>
                Save
              </button>
              <button type="button" onClick={() => toggle(draft)}>
                {isDeleted ? "Bring back" : "Delete"}
              </button>
            </li>
          );
        })}
      </ul>
    </>
  );
}
