/**
 * Reads a lesson, whose form `docs/lessons.md` gives. The text may be a stranger's.
 *
 * Our own also quote numbers, as `{{0.93 = last(magnetic)/first(magnetic)}}`, which a test checks against the run.
 * `@2` after a column picks a panel, and `error(@2)` is that panel's error against the reference.
 * `rate(magnetic)` and `decay(magnetic)` are the fitted rates of the amplitude that has that energy.
 */

import type { MarkedToken, Tokens } from "marked";
import type { Fault } from "../messages";
import { blocksOf, LONGEST_PASSAGE, type Passage, wordsOf } from "./markdown";

export interface Step {
  /** As it was typed, and as it is shown. */
  title: string;
  heading: Passage;
  link: string;
  /** The line of the `run` block that the link is from. */
  line: number;
  before: Passage;
  question: Passage;
  /** None, if the step asks nothing. */
  answers: { words: Passage; isRight: boolean }[];
  after: Passage;
}

export interface Story {
  name: string;
  title: string;
  heading: Passage;
  opening: Passage;
  steps: Step[];
}

/** One of the lesson's blocks, and the line on which it starts. */
interface Piece {
  kind: "title" | "step" | "run" | "predict" | "text";
  token: MarkedToken;
  line: number;
}

export const QUOTED_NUMBER = /\{\{([\d.]+) = ((?:first|last|error|rate|decay)\([^{}\n]+)\}\}/g;
export const MOST_BYTES = 50_000;
/** Each step of a lesson from a version 1 link has gained this line, which must not make it too long. */
const FIRST_VERSION = "\nv=1\n";
const MOST_STEPS = 50;
/** These two blocks count however far they are indented. */
const OUR_BLOCK = /^[ \t]*(```[ \t]*(?:run|predict)\b.*?\n)[ \t]*```/gims;

function fault(line: number | null, message: string): Fault {
  return { kind: "input", line, message: line === null ? message : `line ${line}: ${message}` };
}

const textOf = ({ token }: Piece): string => ("text" in token ? token.text : "");
const lengthOf = (pieces: Piece[]): number => pieces.reduce((sum, { token }) => sum + token.raw.length, 0);
const passageOf = (pieces: Piece[]): Passage => pieces.filter(({ kind }) => kind === "text").map(({ token }) => token);

function kindOf(token: MarkedToken, line: number): Piece["kind"] {
  if (token.type === "heading" && token.raw.startsWith("#"))
    return (["title", "step"] as const)[token.depth - 1] ?? "text";
  if (token.type !== "code" || !/^ *```/.test(token.raw)) return "text";
  if (!/\n\s*```+\s*$/.test(token.raw)) throw fault(line, "this block has no ``` to end it");
  return (
    (["run", "predict"] as const).find((kind) => kind === /^\w*/.exec(token.lang ?? "")?.[0].toLowerCase()) ?? "text"
  );
}

function piecesOf(markdown: string): Piece[] {
  const text = markdown
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .replace(OUR_BLOCK, "$1```")
    .replace(QUOTED_NUMBER, "$1");
  let [place, line] = [0, 1];
  return (blocksOf(text) as MarkedToken[]).map((token) => {
    const raw = token.raw.trim();
    const start = Math.max(place, text.indexOf(raw.split("\n", 1)[0] ?? "", place));
    const end = text.startsWith(raw, start) ? start + raw.length : start;
    const first = line + text.slice(place, start).split("\n").length - 1;
    [place, line] = [end, first + text.slice(start, end).split("\n").length - 1];
    return { kind: kindOf(token, first), token, line: first };
  });
}

/** Each line is settings as in a link, or a whole address. */
function linkOf(run: Piece): string {
  const parts = textOf(run)
    .split("\n")
    .flatMap((own) => own.trim().replace(/^[^=?#]*[?#]/, "") || []);
  if (parts.length === 0) throw fault(run.line, "a run block needs a link, such as problem=rotor");
  return `?${parts.join("&")}`;
}

/** The bullets of a block's text, in the groups that blank lines and other text part them into. */
function bulletGroups(text: string, blocks: Passage): Tokens.ListItem[][] {
  const lists = (blocks as MarkedToken[]).filter((block) => block.type === "list" && /^[-*]/.test(block.raw));
  const groups: Tokens.ListItem[][] = [];
  let end = 0;
  for (const item of lists.flatMap((list) => (list as Tokens.List).items)) {
    const start = text.indexOf(`\n${item.raw.trimEnd()}`, end);
    if (groups.length === 0 || /[^ \t]/.test(text.slice(end, Math.max(start, end)))) groups.push([]);
    groups.at(-1)?.push(item);
    end = Math.max(end, start + 1 + item.raw.trimEnd().length);
  }
  return groups;
}

const isStarred = ({ raw }: Tokens.ListItem): boolean => raw.startsWith("*");

/** The answers are the last bullets. Any list before them belongs to the question. */
function predictionOf(predict: Piece): Pick<Step, "question" | "answers"> {
  const text = textOf(predict).replace(/^[ \t]+(?=[-*][ \t])/gm, "");
  const blocks = blocksOf(text);
  const groups = bulletGroups(`\n${text}`, blocks);
  const last = groups.at(-1) ?? [];
  const answers = last.length > 1 && last.some(isStarred) ? last : groups.flat();
  const question = blocks.flatMap((block): Passage => {
    const items = block.type === "list" ? (block as Tokens.List).items.filter((item) => !answers.includes(item)) : null;
    return block.type === "space" || items?.length === 0 ? [] : [items ? { ...block, items } : block];
  });
  if (question.length === 0 || answers.length < 2)
    throw fault(predict.line, "a predict block needs a question, and two answers or more");
  if (answers.filter(isStarred).length !== 1)
    throw fault(predict.line, "start the one right answer with *, and the others with -");
  return { question, answers: answers.map((item) => ({ words: wordsOf(item.text.trim()), isRight: isStarred(item) })) };
}

const headingOf = ({ token }: Piece): Passage => (token as Tokens.Heading).tokens;

/** A step with no run of its own has that of the step before. */
function stepOf(heading: Piece, pieces: Piece[], before: Step | undefined): Step {
  const [run, predict] = (["run", "predict"] as const).map((kind) => {
    const [first, second] = pieces.filter((piece) => piece.kind === kind);
    if (second) throw fault(second.line, `a step may have one ${kind} block; start another with ##`);
    return first;
  });
  const source = run ? { link: linkOf(run), line: run.line } : before;
  if (!source) throw fault(heading.line, "the first step needs a run block");
  const written = lengthOf(pieces.filter(({ kind, token }) => kind === "text" && token.type !== "space"));
  if (written + (predict ? textOf(predict).length : 0) > LONGEST_PASSAGE)
    throw fault(heading.line, `a step may have ${LONGEST_PASSAGE} characters; start another with ##`);
  const split = predict ? pieces.indexOf(predict) : pieces.length;
  return {
    title: textOf(heading),
    heading: headingOf(heading),
    link: source.link,
    line: source.line,
    before: passageOf(pieces.slice(0, split)),
    ...(predict ? predictionOf(predict) : { question: [], answers: [] }),
    after: passageOf(pieces.slice(split)),
  };
}

/** `file` is named for the lesson's place and its name, as in `2-waves.md`. A mistake is thrown as a `Fault`. */
export function parseStory(file: string, markdown: string): Story {
  if (new TextEncoder().encode(markdown.replaceAll(FIRST_VERSION, "\n")).length > MOST_BYTES)
    throw fault(null, `a lesson may have ${MOST_BYTES} bytes`);
  const pieces = piecesOf(markdown);
  const [title, another] = pieces.filter(({ kind }) => kind === "title");
  if (!title) throw fault(1, "a lesson starts with its title, as # Title");
  if (another) throw fault(another.line, "a lesson has one title; start a step with ##");
  const starts = pieces.flatMap((piece, index) => (piece.kind === "step" ? { piece, index } : []));
  const opening = pieces.slice(0, starts[0]?.index).filter((piece) => piece !== title && piece.token.type !== "space");
  const stray = opening.find(({ kind }) => kind !== "text");
  if (stray || starts.length === 0) throw fault((stray ?? title).line, "start each step with a heading, as ## Heading");
  if (starts.length > MOST_STEPS) throw fault(null, `a lesson may have ${MOST_STEPS} steps`);
  if (lengthOf(opening) > LONGEST_PASSAGE)
    throw fault(title.line, `the opening may have ${LONGEST_PASSAGE} characters`);
  const steps: Step[] = [];
  for (const [number, { piece, index }] of starts.entries())
    steps.push(stepOf(piece, pieces.slice(index + 1, starts[number + 1]?.index), steps.at(-1)));
  const name = /\d+-([\w-]+)\.md$/.exec(file)?.[1] ?? file;
  return { name, title: textOf(title), heading: headingOf(title), opening: passageOf(opening), steps };
}

export function passagesOf({ heading, opening, steps }: Story): Passage {
  const ofStep = (step: Step): Passage[] => [
    step.heading,
    step.before,
    step.question,
    ...step.answers.map(({ words }) => words),
    step.after,
  ];
  return [heading, opening, ...steps.flatMap(ofStep)].flat();
}
