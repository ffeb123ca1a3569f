/**
 * Markdown with formulas, which may be a stranger's. Only elements named here are made, and all else is text,
 * so it can run no script and fetch nothing.
 */

import katex from "katex";
import "katex/dist/katex.min.css";
import { Marked, type MarkedToken, type Token, type Tokens } from "marked";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { QUOTED_NUMBER } from "./parse";

interface Formula extends Tokens.Generic {
  type: "formula";
  tex: string;
  isDisplayed: boolean;
}

/** Untrusted, KaTeX makes no link, picture or attribute. The limits end a macro that calls itself, and a vast box. */
const KATEX = { trust: false, throwOnError: false, strict: false, maxExpand: 200, maxSize: 8 } as const;
/** Marks nested deeper than this are left as they were typed. */
const DEEPEST = 12;

const reader = new Marked({
  extensions: [
    {
      name: "formula",
      level: "inline",
      start: (text): number => text.indexOf("$"),
      tokenizer(text): Formula | undefined {
        const [raw, fence, tex = ""] = /^(\$\$?)([^$]+)\1/.exec(text) ?? [];
        return raw ? { type: "formula", raw, tex, isDisplayed: fence === "$$" } : undefined;
      },
    },
  ],
});

function Typeset({ tex, isDisplayed }: Formula): JSX.Element {
  const host = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (!host.current) return;
    try {
      katex.render(tex, host.current, { ...KATEX, displayMode: isDisplayed });
    } catch {
      // It was nested too deeply for the stack.
      host.current.textContent = tex;
    }
  }, [tex, isDisplayed]);
  return <span ref={host} />;
}

/** A link names its host, as its words may mislead. Nothing is asked of that host until it is followed. */
function linkTo(href: string, words: ComponentChildren): ComponentChildren {
  const host = /^https:\/\//i.test(href) && URL.canParse?.(href) && new URL(href).host;
  return host ? (
    <a href={href} target="_blank" rel="noopener noreferrer">
      {words} ({host})
    </a>
  ) : (
    words
  );
}

function tableOf({ header, rows }: Tokens.Table, inner: (tokens: Token[]) => ComponentChildren): JSX.Element {
  const line = (Cell: "th" | "td", cells: Tokens.TableCell[]): JSX.Element => (
    <tr>
      {cells.map(({ tokens }, index) => (
        <Cell key={index}>{inner(tokens)}</Cell>
      ))}
    </tr>
  );
  return (
    <table>
      <thead>{line("th", header)}</thead>
      <tbody>{rows.map((cells) => line("td", cells))}</tbody>
    </table>
  );
}

function nodeOf(token: MarkedToken | Formula, depth: number): ComponentChildren {
  if (depth > DEEPEST) return token.raw;
  const inner = (tokens: Token[]): ComponentChildren => tokens.map((own) => nodeOf(own as MarkedToken, depth + 1));
  switch (token.type) {
    case "formula":
      return <Typeset {...token} />;
    case "paragraph":
      return <p>{inner(token.tokens)}</p>;
    case "heading":
      return <h3>{inner(token.tokens)}</h3>;
    case "blockquote":
    case "strong":
    case "em":
    case "del":
      return <token.type>{inner(token.tokens)}</token.type>;
    case "br":
    case "hr":
      return <token.type />;
    case "list":
      return token.ordered ? <ol start={token.start || 1}>{inner(token.items)}</ol> : <ul>{inner(token.items)}</ul>;
    case "list_item":
      return <li>{inner(token.tokens)}</li>;
    case "table":
      return tableOf(token, inner);
    case "code":
      return <pre>{token.text}</pre>;
    case "codespan":
      return <code>{token.text}</code>;
    case "link":
      return linkTo(token.href, inner(token.tokens));
    case "text":
      return token.tokens ? inner(token.tokens) : token.text;
    case "escape":
    case "image":
      return token.text;
    case "space":
    case "def":
      return null;
    default:
      return token.raw;
  }
}

function nodesOf(markdown: string, isInline: boolean): ComponentChildren {
  const text = markdown.replace(QUOTED_NUMBER, "$1");
  try {
    const tokens = isInline ? reader.Lexer.lexInline(text, reader.defaults) : reader.lexer(text);
    return tokens.map((token) => nodeOf(token as MarkedToken, 0));
  } catch {
    // It was nested too deeply for the stack.
    return text;
  }
}

export function Prose({ markdown, isInline = false }: { markdown: string; isInline?: boolean }): JSX.Element {
  const nodes = useMemo(() => nodesOf(markdown, isInline), [markdown, isInline]);
  return isInline ? <span>{nodes}</span> : <div class="prose">{nodes}</div>;
}
