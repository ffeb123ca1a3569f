/** Text that is being edited: kept in the browser until it is discarded, and checked when typing pauses. */

import { type Signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { type Fault, faultOf } from "../messages";
import { recall, remember } from "../state/storage";

const TYPING_PAUSE_MS = 300;
const MOST_DRAFTS = 20;

export interface Draft {
  text: string;
  fault: Signal<Fault | null>;
  /** Whether the browser has stored it. */
  isKept: boolean;
  edit(text: string): void;
}

/** Unsaved edits, by the name of what each began from. */
function drafts(): Map<string, string> {
  try {
    const entries = Object.entries(JSON.parse(recall("psiwave.v1.draft") ?? "{}"));
    return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
  } catch {
    return new Map();
  }
}

/** `check` throws what is wrong with a text. It must be the same function from one drawing to the next. */
export function useDraft(name: string, source: string, check: (text: string) => Promise<void>): Draft {
  const [typed, isKept, fault] = [
    useSignal(drafts().get(name) ?? source),
    useSignal(true),
    useSignal<Fault | null>(null),
  ];
  const edit = (next: string): void => {
    typed.value = next;
    const others = [...drafts()].filter(([own]) => own !== name).slice(1 - MOST_DRAFTS);
    const all = Object.fromEntries([...others, ...(next === source ? [] : [[name, next]])]);
    isKept.value = remember("psiwave.v1.draft", JSON.stringify(all));
  };
  const text = typed.value;
  useEffect(() => {
    const judge = async (): Promise<void> => {
      const found = await check(text).then(() => null, faultOf);
      // Lines may have moved since.
      if (typed.value === text) fault.value = found;
    };
    const timer = setTimeout(judge, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text, check, typed, fault]);
  return { text, fault, isKept: isKept.value, edit };
}
