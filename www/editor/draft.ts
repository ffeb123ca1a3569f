/** Text that is being edited: kept as a draft from its first change, and checked when typing pauses. */

import { type Signal, useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { type Fault, faultOf } from "../messages";
import { pickDraft, pickedDraft } from "../state/store";
import { allDrafts, type Draft, dateOf, newId, store, storedDraft } from "./drafts";

const TYPING_PAUSE_MS = 300;

/** What an editor opens on. */
export interface Subject {
  kind: Draft["kind"];
  source: string;
  base: string;
  /** Whether it goes on with the latest draft of its kind, whatever that is an edit of. */
  takesAny?: boolean;
}

export interface Editing {
  text: string;
  base: string;
  fault: Signal<Fault | null>;
  /** What the visitor should know of where the text came from, or went. */
  news: string;
  edit(text: string): void;
  /** Notes that the text has been run, so that editing that run leads back here. */
  noteRun(): void;
  /** Goes on with another text. The draft so far stays in the list. */
  startFrom(subject: Subject): void;
}

const blank = ({ kind, source, base }: Subject): Draft => ({ id: newId(), kind, text: source, base, savedAt: null });

function firstDraft(subject: Subject): Draft | undefined {
  const picked = pickedDraft.peek();
  pickDraft(null);
  const isOfSubject = ({ kind, base }: Draft): boolean =>
    kind === subject.kind && (subject.takesAny || base.trim() === subject.base.trim());
  return (picked && storedDraft(picked)) || allDrafts().find(isOfSubject);
}

/** `check` throws what is wrong with a text. It must be the same function from one drawing to the next. */
export function useDraft(subject: Subject, check: (text: string, base: string) => Promise<void>): Editing {
  const first = useMemo(() => firstDraft(subject), []);
  const [draft, fault] = [useSignal(first ?? blank(subject)), useSignal<Fault | null>(null)];
  const news = useSignal(
    first && first.text.trim() !== subject.source.trim() ? `This is your draft from ${dateOf(first)}.` : "",
  );
  const save = (change: Partial<Draft>): void => {
    const stored = storedDraft(draft.value.id);
    const isOvertaken = stored !== null && stored.text !== draft.value.text;
    draft.value = { ...draft.value, ...change, savedAt: Date.now(), ...(isOvertaken && { id: newId() }) };
    if (isOvertaken) news.value = "Another tab has changed this draft, so yours is kept as a second one.";
    if (!store(draft.value))
      news.value = "This browser stores nothing, or is full, so save your file before you leave.";
  };
  const { text, base } = draft.value;
  useEffect(() => {
    const judge = async (): Promise<void> => {
      const found = await check(text, base).then(() => null, faultOf);
      // Lines may have moved since.
      if (draft.value.text === text) fault.value = found;
    };
    const timer = setTimeout(judge, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text, base, check, draft, fault]);
  return {
    text,
    base,
    fault,
    news: news.value,
    edit: (next) => next !== draft.value.text && save({ text: next }),
    noteRun: () => storedDraft(draft.value.id) && save({ base: draft.value.text }),
    startFrom(next): void {
      news.value = storedDraft(draft.value.id) ? "What you had written is still among your drafts." : "";
      draft.value = blank(next);
    },
  };
}
