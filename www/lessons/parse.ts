/**
 * Reads a lesson, whose form `docs/lessons.md` gives. The text may be a stranger's.
 *
 * Our own also quote numbers, as `{{0.93 = last(magnetic)/first(magnetic)}}`, which a test checks against the run.
 * `@2` after a column picks a panel, and `error(@2)` is that panel's error against the reference.
 * `rate(magnetic)` and `decay(magnetic)` are the fitted rates of the amplitude that has that energy.
 */

import type { Fault } from "../messages";

export interface Step {
  title: string;
  link: string;
  /** The line of the `run` block that the link is from. */
  line: number;
  before: string;
  question: string;
  answers: { text: string; isRight: boolean }[];
  after: string;
}

export interface Story {
  name: string;
  title: string;
  summary: string;
  steps: Step[];
}

/** A heading, a fenced block or a line of text, and the line on which it starts. */
interface Piece {
  kind: "title" | "step" | "run" | "predict" | "text";
  text: string;
  line: number;
}

export const QUOTED_NUMBER = /\{\{([^{}=]+) = ([^{}]+)\}\}/g;
export const MOST_BYTES = 50_000;
const MOST_STEPS = 50;
/** Markdown can take time that grows with the square of its length. */
const LONGEST_STEP = 5000;
const ANSWER = /^\s*([-*])\s+(.*)/;

function fault(line: number | null, message: string): Fault {
  return { kind: "input", line, message: line === null ? message : `line ${line}: ${message}` };
}

function piecesOf(markdown: string): Piece[] {
  const [lines, pieces] = [markdown.replace(/^\uFEFF/, "").split(/\r\n?|\n/), [] as Piece[]];
  for (let index = 0; index < lines.length; index++) {
    const [text = "", line] = [lines[index], index + 1];
    const [heading, fence] = [/^(##?)\s+(.*)/.exec(text), /^\s*```\s*(\w*)[^`]*$/.exec(text)?.[1]?.toLowerCase()];
    if (fence !== undefined) {
      const end = lines.findIndex((own, later) => later > index && own.trim() === "```");
      if (end < 0) throw fault(line, "this block has no ``` to end it");
      if (fence === "run" || fence === "predict")
        pieces.push({ kind: fence, text: lines.slice(line, end).join("\n"), line });
      else pieces.push({ kind: "text", text: lines.slice(index, end + 1).join("\n"), line });
      index = end;
    } else if (heading)
      pieces.push({ kind: heading[1] === "#" ? "title" : "step", text: heading[2]?.trim() ?? "", line });
    else pieces.push({ kind: "text", text, line });
  }
  return pieces;
}

/** Each line is settings as in a link, or a whole address. */
function linkOf({ text, line }: Piece): string {
  const parts = text.split("\n").flatMap((own) => own.trim().replace(/^[^=?#]*[?#]/, "") || []);
  if (parts.length === 0) throw fault(line, "a run block needs a link, such as problem=rotor");
  return `?${parts.join("&")}`;
}

function predictionOf({ text, line }: Piece): Pick<Step, "question" | "answers"> {
  const lines = text.split("\n").map((own) => ({ own, answer: ANSWER.exec(own) }));
  const answers = lines.flatMap(({ answer }) => (answer ? { text: answer[2] ?? "", isRight: answer[1] === "*" } : []));
  const question = lines
    .flatMap(({ own, answer }) => (answer ? [] : own))
    .join(" ")
    .trim();
  if (!question || answers.length < 2) throw fault(line, "a predict block needs a question, and two answers or more");
  if (answers.filter(({ isRight }) => isRight).length !== 1)
    throw fault(line, "start the one right answer with *, and the others with -");
  return { question, answers };
}

/** A step with no run of its own has that of the step before. */
function stepOf(heading: Piece, pieces: Piece[], before: Step | undefined): Step {
  const [run, predict] = (["run", "predict"] as const).map((kind) => {
    const [first, second] = pieces.filter((piece) => piece.kind === kind);
    if (second) throw fault(second.line, `a step may have one ${kind} block; start another with ##`);
    return first;
  });
  const source = run ? { link: linkOf(run), line: run.line } : before;
  if (!source) throw fault(heading.line, "the first step needs a run block");
  if (pieces.reduce((sum, piece) => sum + (piece === run ? 0 : piece.text.length + 1), 0) > LONGEST_STEP)
    throw fault(heading.line, `a step may have ${LONGEST_STEP} characters; start another with ##`);
  const prose = (isAfter: boolean): string =>
    pieces
      .filter(({ kind, line }) => kind === "text" && line > (predict?.line ?? Infinity) === isAfter)
      .map(({ text }) => text)
      .join("\n");
  const prediction = predict ? predictionOf(predict) : { question: "", answers: [] };
  return {
    title: heading.text,
    link: source.link,
    line: source.line,
    before: prose(false),
    ...prediction,
    after: prose(true),
  };
}

/** `file` is named for the lesson's place and its name, as in `2-waves.md`. A mistake is thrown as a `Fault`. */
export function parseStory(file: string, markdown: string): Story {
  if (new TextEncoder().encode(markdown).length > MOST_BYTES)
    throw fault(null, `a lesson may have ${MOST_BYTES} bytes`);
  const pieces = piecesOf(markdown);
  const [title, another] = pieces.filter(({ kind }) => kind === "title");
  if (!title) throw fault(1, "a lesson starts with its title, as # Title");
  if (another) throw fault(another.line, "a lesson has one title; start a step with ##");
  const starts = pieces.flatMap((piece, index) => (piece.kind === "step" ? { piece, index } : []));
  const opening = pieces.slice(0, starts[0]?.index).filter((piece) => piece !== title);
  const stray = opening.find(({ kind }) => kind !== "text");
  if (stray || starts.length === 0) throw fault((stray ?? title).line, "start each step with a heading, as ## Heading");
  if (starts.length > MOST_STEPS) throw fault(null, `a lesson may have ${MOST_STEPS} steps`);
  const summary = opening
    .map(({ text }) => text)
    .join(" ")
    .trim();
  if (summary.length > LONGEST_STEP) throw fault(title.line, `the opening may have ${LONGEST_STEP} characters`);
  const steps: Step[] = [];
  for (const [number, { piece, index }] of starts.entries())
    steps.push(stepOf(piece, pieces.slice(index + 1, starts[number + 1]?.index), steps.at(-1)));
  return { name: /\d+-([\w-]+)\.md$/.exec(file)?.[1] ?? file, title: title.text, summary, steps };
}
