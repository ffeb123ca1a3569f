/** Reads the syntax tree of a problem file, which may be half written. */

import type { SyntaxNode } from "@lezer/common";
import { parser } from "lezer-toml";

export { parser };

/** What stands at a place. A heading is that of a table or of a list, and a value is quoted or bare. */
export type Role = "table" | "list" | "key" | "quoted" | "bare" | "comment";

export interface Entry {
  /** Its keys from the top of the file down, however the file spells that: by headings, dots or braces. */
  path: string[];
  value: string;
}

const HEADINGS: Record<string, Role> = { TableHeader: "table", ArrayTableHeader: "list" };

const isString = ({ name }: SyntaxNode): boolean => name.endsWith("String");
const hasKey = ({ name }: SyntaxNode): boolean => name === "Pair" || name in HEADINGS;

/** A key or a value, without its quotes. */
function wordsOf(text: string, { name, from, to }: SyntaxNode): string {
  const quotes = name.startsWith("Long") ? 3 : name.includes("String") ? 1 : 0;
  const inner = text.slice(from + quotes, to - quotes);
  try {
    // TOML's escapes are JSON's, and a few more that may stay as they are.
    return name.includes("Basic") ? JSON.parse(`"${inner}"`) : inner;
  } catch {
    return inner;
  }
}

/** The parts of the key of a pair or a heading. */
function partsOf({ firstChild: key }: SyntaxNode): SyntaxNode[] {
  const parts = [];
  if (key?.name !== "CompoundKey") return key ? [key] : [];
  for (let part = key.firstChild; part; part = part.nextSibling) parts.push(part);
  return parts;
}

function ancestry(node: SyntaxNode | null): SyntaxNode[] {
  return node ? [...ancestry(node.parent), node] : [];
}

/** The keys that lead to a node. */
function keysTo(node: SyntaxNode): SyntaxNode[] {
  return ancestry(node).flatMap((own) => {
    const heading = ["Table", "ArrayTable"].includes(own.name) && own.firstChild;
    return heading ? partsOf(heading) : own.name === "Pair" ? partsOf(own) : [];
  });
}

/** The path of the innermost entry or heading around a node, if there is one. */
export function pathOf(text: string, node: SyntaxNode): string[] | null {
  return ancestry(node).some(hasKey) ? keysTo(node).map((key) => wordsOf(text, key)) : null;
}

/** What a word from `at` to `end` would be. For a key, `path` is that of its table. */
export function placeOf(text: string, at: number, end: number): { role: Role; path: string[]; hasValue: boolean } {
  // In place of a word that is half typed or not begun stands one that is both a key and a value.
  const typed = `${text.slice(0, at)}0${text.slice(end)}`;
  const node = parser.parse(typed).resolveInner(at, 1);
  const [keys, owner] = [keysTo(node), ancestry(node).findLast(hasKey)];
  const path = keys.filter(({ to }) => to <= at).map((key) => wordsOf(typed, key));
  const hasValue = owner?.lastChild?.type.isError === false;
  if (node.name === "Comment") return { role: "comment", path, hasValue };
  if (path.length < keys.length) return { role: HEADINGS[owner?.name ?? ""] ?? "key", path, hasValue };
  return { role: isString(node) ? "quoted" : "bare", path, hasValue };
}

export function entriesOf(text: string): Entry[] {
  const entries: Entry[] = [];
  parser.parse(text).iterate({
    enter({ name, node }): void {
      const value = node.firstChild?.nextSibling;
      if (name === "Pair" && value) entries.push({ path: pathOf(text, node) ?? [], value: wordsOf(text, value) });
    },
  });
  return entries;
}

/** The value of an entry at the top of a file. */
export function topEntry(text: string, name: string): string | undefined {
  return entriesOf(text).find(({ path }) => path.length === 1 && path[0] === name)?.value;
}
