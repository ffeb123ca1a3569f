/** The browser's storage, which may be full or forbidden. Keys carry the version of their format. */

export type StoredKey = "psiwave.v1.theme" | "psiwave.v1.draft";

/** What could not be stored still lasts as long as the page. */
const unstored = new Map<StoredKey, string>();

export function recall(key: StoredKey): string | null {
  if (unstored.has(key)) return unstored.get(key) ?? null;
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** Returns whether the value was stored. */
export function remember(key: StoredKey, value: string): boolean {
  try {
    localStorage.setItem(key, value);
    unstored.delete(key);
    return true;
  } catch {
    unstored.set(key, value);
    return false;
  }
}
