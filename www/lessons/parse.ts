/**
 * A lesson is Markdown. `# Title` and a paragraph open it, and each `## Heading` starts a step.
 * In a step, a `run` block holds the link to load. A `predict` block holds a question, then its
 * answers as a list with `*` on the right one; the text after it waits for the reader's guess.
 * `{{0.93 = last(magnetic)/first(magnetic)}}` quotes a number, which a test checks against the run.
 * `@2` after a column picks a panel, and `error(@2)` is that panel's error against the reference.
 * `rate(magnetic)` and `decay(magnetic)` are the fitted rates of the amplitude that has that energy.
 */

export interface Step {
  title: string;
  link: string;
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

export const QUOTED_NUMBER = /\{\{(.+?) = (.+?)\}\}/g;

function parseStep(section: string): Step {
  const [title = "", ...lines] = section.split("\n");
  const body = lines.join("\n");
  const run = /```run\n(.*?)\n```/s.exec(body);
  const [before = "", predict = "", after = ""] = body.replace(run?.[0] ?? "", "").split(/```predict\n(.*?)\n```/s);
  const [question = "", ...answers] = predict.split("\n");
  return {
    title,
    link: `?${run?.[1]?.split("\n").join("&")}`,
    before,
    question,
    answers: answers.map((line) => ({ text: line.slice(2), isRight: line.startsWith("*") })),
    after,
  };
}

/** `file` is named for the lesson's place and its name, as in `2-waves.md`. */
export function parseStory(file: string, markdown: string): Story {
  const [opening = "", ...sections] = markdown.replace(/\r\n?/g, "\n").split(/^## /m);
  const [heading = "", ...summary] = opening.trim().split("\n");
  return {
    name: /\d+-([\w-]+)\.md$/.exec(file)?.[1] ?? file,
    title: heading.replace("# ", ""),
    summary: summary.join(" ").trim(),
    steps: sections.map(parseStep),
  };
}
