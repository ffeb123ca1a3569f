/** The problems and lessons that the browser keeps. Each has a key of its own, so that no tab writes over another's. */

import { recall, remember, type StoredKey, storedKeys } from "../state/storage";
import { topEntry } from "./toml";

export interface Draft {
  id: string;
  kind: "problem" | "lesson";
  text: string;
  /** What it is an edit of: a built-in problem's name, or the text that it was last run as. */
  base: string;
  /** In milliseconds since 1970. The first format kept none. */
  savedAt: number | null;
}

const PREFIX = "psiwave.v2.draft.";
const keyOf = (id: string): StoredKey => `${PREFIX}${id}`;

function parsed(key: StoredKey): Record<string, unknown> {
  try {
    return Object(JSON.parse(recall(key) ?? "{}"));
  } catch {
    return {};
  }
}

export function storedDraft(id: string): Draft | null {
  const { kind, text, base, savedAt } = parsed(keyOf(id));
  if (typeof text !== "string") return null;
  return { id, kind: kind === "lesson" ? kind : "problem", text, base: String(base), savedAt: Number(savedAt) || null };
}

/** Returns whether the browser stored it. */
export function store({ id, ...draft }: Draft): boolean {
  return remember(keyOf(id), JSON.stringify(draft));
}

export function remove({ id }: Draft): void {
  remember(keyOf(id), null);
}

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** The first format had one entry for all, with each text under the name or the text that it began from. */
function migrate(): void {
  const entries = Object.entries(parsed("psiwave.v1.draft")).filter(([, text]) => typeof text === "string");
  const areStored = entries.map(([base, text], place) => {
    const hash = [...`${base}\n${text}`].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) >>> 0, 0);
    // They were kept oldest first, and the ids keep that order.
    const id = `old-${String(place).padStart(2, "0")}-${hash}`;
    const kind = base === "new lesson" || /^\s*```\s*run/im.test(base) ? "lesson" : "problem";
    return store(storedDraft(id) ?? { id, kind, text: String(text), base, savedAt: null });
  });
  if (entries.length > 0 && areStored.every(Boolean)) remember("psiwave.v1.draft", null);
}

/** The latest first. */
export function allDrafts(): Draft[] {
  migrate();
  const ids = storedKeys().flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : []));
  return ids
    .flatMap((id) => storedDraft(id) ?? [])
    .sort((a, b) => (b.savedAt ?? 0) - (a.savedAt ?? 0) || b.id.localeCompare(a.id));
}

/** A draft is named by its own title. */
export function nameOf({ kind, text }: Pick<Draft, "kind" | "text">): string {
  const title = kind === "lesson" ? /^#[ \t]+(.+)/m.exec(text)?.[1] : topEntry(text, "title");
  return title?.trim().slice(0, 80) || `Untitled ${kind}`;
}

export function dateOf({ savedAt }: Draft): string {
  return savedAt
    ? new Date(savedAt).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })
    : "an earlier release";
}
