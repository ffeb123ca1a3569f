/** Markdown with TeX in it, as Marked's tokens. The text may be a stranger's. */

import { Lexer, Marked, type MarkedOptions, type Token, Tokenizer, type Tokens } from "marked";

export type Passage = Token[];

export interface Formula extends Tokens.Generic {
  type: "formula";
  tex: string;
  isDisplayed: boolean;
}

/** Markdown can take time that grows with the square of its length. */
export const LONGEST_PASSAGE = 5000;
/** Marks nested deeper than this are left as they were typed. */
const DEEPEST = 12;
/** Stands for a formula's | while a table is cut into cells. */
const BAR = "\uE000";

/** A formula that lacks its end stops at the next step or block, and is left as text. */
const BODY = String.raw`((?:(?!\n##? |\x60{3})[^]){1,${LONGEST_PASSAGE}}?)`;
/** Square brackets are also escaped in plain text, so what is in them must look like TeX. */
const DISPLAYED = new RegExp(String.raw`^(?:\$\$${BODY}\$\$|\\\[(?=[^\]]*[=^_{+<>\\][^\]])${BODY}\\\])`);
/** Sums of money, as in "$5 and $10", are not formulas. */
const INLINE = /^(?:\$(?!\d[^$\\^_=]*\s\$)((?:\\.|[^$\\])+)\$(?!\d)|\\\((.+?)\\\))/s;

function formulaAt(text: string, pattern: RegExp): Formula | undefined {
  const [raw, one, other] = pattern.exec(text) ?? [];
  const tex = (one ?? other ?? "").replaceAll(BAR, "|");
  return raw ? { type: "formula", raw, tex, isDisplayed: pattern === DISPLAYED } : undefined;
}

/** A paragraph's text up to any displayed formula of several lines, whose lines might pass for a list or a heading. */
function beforeLongFormula(text: string): string {
  const end = text.search(/\n[ \t]*\n/);
  const marks = /`[^`]*`|\\[$\\]|\$\$|\\\[/g;
  for (let mark = marks.exec(text); mark && (end < 0 || mark.index < end); mark = marks.exec(text)) {
    const formula = formulaAt(text.slice(mark.index), DISPLAYED);
    if (formula?.raw.includes("\n") && mark.index > 0) return text.slice(0, mark.index);
    if (formula) marks.lastIndex = mark.index + formula.raw.length;
  }
  return text;
}

class TexTokenizer extends Tokenizer {
  /** HTML is shown as it was typed, and takes no heading or block with it. */
  override html(text: string): Tokens.HTML | undefined {
    return super.html(text.split(/\n(?=##? |```)/, 1)[0] ?? "");
  }

  override paragraph(text: string): Tokens.Paragraph | undefined {
    return super.paragraph(beforeLongFormula(text));
  }

  override lheading(text: string): Tokens.Heading | undefined {
    return super.lheading(beforeLongFormula(text));
  }

  override table(text: string): Tokens.Table | undefined {
    const withoutBars = (formula: string): string => formula.replace(/(?<!\\)\|/g, BAR);
    const [rows = ""] = text.split("\n\n", 1);
    const table = super.table(rows.replace(/\$[^\s$](?:[^$\n]*[^\s$])?\$(?!\d)|\\\(.+?\\\)/g, withoutBars));
    return table && { ...table, raw: text.slice(0, table.raw.length) };
  }
}

const { defaults } = new Marked({
  extensions: [
    {
      name: "formula",
      level: "block",
      tokenizer: (text): Formula | undefined => {
        const formula = formulaAt(text, DISPLAYED);
        return formula?.raw.includes("\n") ? formula : undefined;
      },
    },
    {
      name: "formula",
      level: "inline",
      start: (text): number => text.search(/\$|\\[([]/),
      tokenizer: (text, before): Formula | undefined => {
        const isMoney = /\d$/.test(before.at(-1)?.raw ?? "") && /^\$[\s,.]/.test(text);
        return isMoney ? undefined : (formulaAt(text, DISPLAYED) ?? formulaAt(text, INLINE));
      },
    },
  ],
});

class ShallowLexer extends Lexer {
  #depth = 0;

  constructor() {
    super({ ...defaults, tokenizer: new TexTokenizer() } satisfies MarkedOptions);
  }

  #within<T extends Token[]>(text: string, tokens: T, mayRead: boolean, read: () => T): T {
    if (!mayRead || this.#depth >= DEEPEST) {
      tokens.push({ type: "text", raw: text, text });
      return tokens;
    }
    this.#depth++;
    read();
    this.#depth--;
    return tokens;
  }

  override blockTokens<T extends Token[]>(text: string, tokens = [] as Token[] as T, isClipped?: boolean): T {
    return this.#within(text, tokens, true, () => super.blockTokens(text, tokens, isClipped) as T);
  }

  override inlineTokens(text: string, tokens: Token[] = []): Token[] {
    return this.#within(text, tokens, text.length <= LONGEST_PASSAGE, () => super.inlineTokens(text, tokens));
  }
}

export function blocksOf(markdown: string): Passage {
  return new ShallowLexer().lex(markdown);
}

export function wordsOf(markdown: string): Passage {
  return new ShallowLexer().inlineTokens(markdown);
}

export function formulasIn(passage: Passage): Formula[] {
  const found: Formula[] = [];
  new Marked().walkTokens(passage, (token) => void (token.type === "formula" && found.push(token as Formula)));
  return found;
}
