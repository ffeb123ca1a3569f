/** What may stand at a place in a problem file, and what the entry there means. The solver gives the schema. */

import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import type { Pair } from "../messages";
import type { FileEntry, FileSchema } from "../types";
import { entriesOf, pathOf, placeOf } from "./toml";

/** The schema's entries along a path, as far as it has any. Under `[define]`, say, the names are the file's own. */
function along(entries: FileEntry[], [first, ...rest]: string[]): FileEntry[] {
  const entry = entries.find(({ name }) => name === first);
  return entry ? [entry, ...along(entry.entries, rest)] : [];
}

const entryAt = ({ entries }: FileSchema, path: string[]): FileEntry | undefined =>
  along(entries, path)[path.length - 1];

/** The file's parameters and definitions, each with its help. */
function namesOfFile(text: string): Pair[] {
  return entriesOf(text).flatMap(({ path: [table, name], value }): Pair[] => {
    if (table === "parameter" && name === "key") return [[value, "A parameter of this file."]];
    return table === "define" && name ? [[name, `Defined here as ${value}`]] : [];
  });
}

function offers(names: Pair[], type: string, ending = ""): Completion[] {
  return names.map(([label, info]) => ({ label, info, type, apply: label + ending }));
}

function completionsAt(schema: FileSchema, state: EditorState, position: number): Completion[] {
  const [text, word] = [state.doc.toString(), state.wordAt(position)];
  const { role, path, hasValue } = placeOf(text, word?.from ?? position, word?.to ?? position);
  const entry = entryAt(schema, path);
  const inside = (...kinds: FileEntry["holds"][]): Pair[] =>
    (path.length === 0 ? schema.entries : (entry?.entries ?? []))
      .filter(({ holds }) => kinds.includes(holds))
      .map(({ name, help }) => [name, help]);
  if (role === "comment") return [];
  if (role === "table" || role === "list") return offers(inside(role), "namespace");
  if (role === "key") {
    // At the top of a file a table is offered as a heading.
    const names = path.length === 0 ? inside("formula", "plain") : inside("formula", "plain", "table");
    return offers(names, "property", hasValue ? "" : " = ");
  }
  const words = entry?.words ?? [];
  if (words.length > 0)
    return words.map((label) => ({ label, type: "enum", apply: role === "quoted" ? label : `"${label}"` }));
  if (role === "bare" || along(schema.entries, path).at(-1)?.holds === "plain") return [];
  const variables = new Map([...schema.variables, ...namesOfFile(text)]);
  return [...offers([...variables], "variable"), ...offers(schema.functions, "function", "(")];
}

export function complete(schema: FileSchema, context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/[A-Za-z_]\w*/);
  if (!word && !context.explicit) return null;
  return { from: word?.from ?? context.pos, options: completionsAt(schema, context.state, context.pos) };
}

/** A sentence on the function at the cursor, or else on the entry there, or on the first of its line. */
export function helpAt(schema: FileSchema, state: EditorState): string {
  const [text, tree, cursor] = [state.doc.toString(), syntaxTree(state), state.selection.main.head];
  const word = state.wordAt(cursor) ?? state.wordAt(Math.max(0, cursor - 1));
  const called = word && text[word.to] === "(" && text.slice(word.from, word.to);
  const line = state.doc.lineAt(cursor);
  const start = tree.resolveInner(line.to - line.text.trimStart().length, 1);
  const path = line.text.trim() ? (pathOf(text, tree.resolveInner(cursor, -1)) ?? pathOf(text, start)) : null;
  const entry = path && entryAt(schema, path);
  return schema.functions.find(([name]) => name === called)?.[1] ?? (entry ? `${entry.name}: ${entry.help}` : "");
}
