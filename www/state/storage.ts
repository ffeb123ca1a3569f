/** The browser's storage, which may be full or forbidden. Keys carry the version of their format. */

export type StoredKey = "psiwave.v1.theme" | "psiwave.v1.draft";

export function recall(key: StoredKey): string | null {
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
    return true;
  } catch {
    return false;
  }
}
