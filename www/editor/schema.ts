/** What may stand at a place in a problem file. A test holds `entries.json` to what the solver reads. */

import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { Text } from "@codemirror/state";
import { optionsOf } from "../messages";
import { control, problems, scene } from "../state/store";
import entries from "./entries.json";

/** Names, each with its help. */
type Names = Record<string, string>;

const SECTIONS: Record<string, Names> = entries.sections;
const TABLES = ["note", "defaults", "define", "physics", "box", "fields", "euler", "view", "reference"];
const LISTS = ["parameter", "region"];
/** The values of these are for people, and no formulas. */
const PROSE =
  /^(title|summary|group|label|help|key|sky|watch|physics|artefact|source|opening|comparisons|showpieces)\b/;

function own<T>(record: Record<string, T>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The last part of the heading above a line: `[region.fields]` holds what `[fields]` does. */
function sectionAt(text: Text, line: number): string {
  for (let number = line - 1; number > 0; number--) {
    const heading = /^\s*\[\[?([\w.]+)\]/.exec(text.line(number).text)?.[1];
    if (heading) return heading.split(".").at(-1) ?? "";
  }
  return "";
}

function namesIn(section: string): Names {
  if (section !== "defaults") return own(SECTIONS, section) ?? {};
  const controls = scene.value?.case.controls ?? [];
  const isGeneral = ({ group, key }: (typeof controls)[number]): boolean =>
    group === "problem" ? ["n", "t_end", "seed"].includes(key) : group !== "page";
  return Object.fromEntries(controls.filter(isGeneral).map(({ key, help }) => [key, help]));
}

/** The file's parameters and definitions. */
function namesOfFile(text: Text): Names {
  const names: Names = {};
  let section = "";
  for (const line of text.iterLines()) {
    section = /^\s*\[\[?([\w.]+)\]/.exec(line)?.[1] ?? section;
    const [, name, formula = ""] = /^\s*(\w+)\s*=(.*)/.exec(line) ?? [];
    const parameter = /\bkey\s*=\s*["'](\w+)/.exec(line)?.[1];
    if (parameter) names[parameter] = "A parameter of this file.";
    else if (name && section === "define") names[name] = `Defined here as ${formula.trim()}`;
  }
  return names;
}

function wordsFor(section: string, name: string): string[] | undefined {
  if (name === "extends") return problems.value.map((problem) => problem.name);
  if (section === "defaults") return control(name)?.kind === "choice" ? optionsOf(control(name)) : undefined;
  return section === "define" ? undefined : own<string[]>(entries.words, name);
}

function offers(names: Names, type: string, ending: string): Completion[] {
  return Object.entries(names).map(([label, info]) => ({ label, info, type, apply: label + ending }));
}

function completionsAt(text: Text, position: number): Completion[] {
  const line = text.lineAt(position);
  const [before, section] = [line.text.slice(0, position - line.from), sectionAt(text, line.number)];
  const heading = /^\s*(\[\[?)\w*$/.exec(before)?.[1];
  if (heading) {
    const tables = (heading === "[" ? TABLES : LISTS).map((name) => [name, SECTIONS[""]?.[name] ?? ""]);
    return offers(Object.fromEntries(tables), "namespace", "");
  }
  if (/^\s*\w*$/.test(before)) {
    const names = Object.entries(namesIn(section)).filter(([name]) => section || ![...TABLES, ...LISTS].includes(name));
    return offers(Object.fromEntries(names), "property", line.text.includes("=") ? "" : " = ");
  }
  const [name = "", isQuoted] = [/^\s*([\w.]+)/.exec(before)?.[1], before.split('"').length % 2 === 0];
  if (before.includes("#") || (section !== "define" && PROSE.test(name))) return [];
  const words = wordsFor(section, name);
  if (words) return words.map((label) => ({ label, type: "enum", apply: isQuoted ? label : `"${label}"` }));
  if (!isQuoted) return [];
  return [
    ...offers({ ...entries.variables, ...namesOfFile(text) }, "variable", ""),
    ...offers(entries.functions, "function", "("),
  ];
}

export function complete(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/[A-Za-z_]\w*/);
  if (!word && !context.explicit) return null;
  return { from: word?.from ?? context.pos, options: completionsAt(context.state.doc, context.pos) };
}

/** A sentence on the function at the cursor, or else on the entry or the heading of its line. */
export function helpAt(text: Text, position: number): string {
  const line = text.lineAt(position);
  const calls = [...line.text.matchAll(/(\w+)\(/g)];
  const call = calls.find(
    ({ index, 0: whole }) => position >= line.from + index && position <= line.from + index + whole.length,
  );
  const [, bracket, name = ""] = /^\s*(\[*)(\w+)/.exec(line.text) ?? [];
  const help = own(namesIn(bracket ? "" : sectionAt(text, line.number)), name);
  return own<string>(entries.functions, call?.[1] ?? "") ?? (help ? `${name}: ${help}` : "");
}
