import type { JSX } from "preact";
import type { Editing, Subject } from "../editor/draft";
import { type Draft, nameOf } from "../editor/drafts";
import { download, slugOf } from "../export/download";
import { openDialog } from "../state/store";

const ENDINGS: Record<Draft["kind"], string> = { problem: ".toml", lesson: ".md" };

export function saveAsFile(draft: Pick<Draft, "kind" | "text">): void {
  download(slugOf(nameOf(draft)) + ENDINGS[draft.kind], draft.text);
}

interface Props {
  of: Editing;
  /** What the editor was opened on, and what a new text starts from. */
  subject: Subject;
  template: Subject;
}

/** The buttons that both editors have. */
export function DraftButtons({ of: { text, startFrom }, subject, template }: Props): JSX.Element {
  const { kind } = subject;
  return (
    <>
      <button type="button" onClick={() => saveAsFile({ kind, text })}>
        Save as {ENDINGS[kind]}
      </button>
      {subject !== template && (
        <button type="button" disabled={text === subject.source} onClick={() => startFrom(subject)}>
          Back to the original
        </button>
      )}
      <button type="button" onClick={() => startFrom(template)}>
        New {kind}
      </button>
      <button type="button" onClick={openDialog("drafts")}>
        Your drafts
      </button>
    </>
  );
}
