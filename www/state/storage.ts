/** The browser's storage, which may be full or forbidden. Keys carry the version of their format. */

export type StoredKey = "psiwave.v1.theme" | "psiwave.v1.draft" | `psiwave.v2.draft.${string}`;

/** What could not be stored or removed still holds as long as the page lasts. */
const unstored = new Map<string, string | null>();

export function recall(key: StoredKey): string | null {
  if (unstored.has(key)) return unstored.get(key) ?? null;
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** Stores a value, or with `null` removes it. Returns whether the browser did so. */
export function remember(key: StoredKey, value: string | null): boolean {
  try {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
    unstored.delete(key);
    return true;
  } catch {
    unstored.set(key, value);
    return false;
  }
}

export function storedKeys(): string[] {
  try {
    return [...new Set([...Object.keys(localStorage), ...unstored.keys()])];
  } catch {
    return [...unstored.keys()];
  }
}
