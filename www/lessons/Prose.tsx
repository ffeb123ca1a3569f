/**
 * Markdown with formulas, which may be a stranger's. Only elements named here are made, and all else is text,
 * so it can run no script and fetch nothing.
 */

import katex from "katex";
import "katex/dist/katex.min.css";
import type { MarkedToken, Token, Tokens } from "marked";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { faultOf } from "../messages";
import type { Formula, Passage } from "./markdown";

/** Untrusted, KaTeX makes no link, picture or attribute. The limits end a macro that calls itself, and a vast box. */
const KATEX = { trust: false, throwOnError: false, strict: false, maxExpand: 200, maxSize: 8 } as const;
/** An equation that cannot be broken shrinks to fit, through these. Beyond them it scrolls, and says so. */
const SIZES = [1, 0.9, 0.8, 0.7, 0.6];

/** Why a formula cannot be typeset, if it cannot. */
export function mistakeIn({ tex, isDisplayed }: Formula): string | null {
  try {
    katex.renderToString(tex, { ...KATEX, displayMode: isDisplayed, throwOnError: true });
    return null;
  } catch (thrown) {
    return thrown instanceof katex.ParseError ? thrown.rawMessage : faultOf(thrown).message;
  }
}

/** Letters are rounded to whole pixels, so a width does not shrink in proportion, and each size is tried. */
function fit(host: HTMLElement): void {
  const isTooWide = (): boolean => host.scrollWidth > host.clientWidth + 1;
  host.classList.remove("too-wide");
  for (const size of SIZES) {
    host.style.fontSize = `${size}em`;
    if (!isTooWide()) return;
  }
  host.classList.add("too-wide");
}

function Typeset({ tex, isDisplayed }: Formula): JSX.Element {
  const host = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return;
    try {
      katex.render(tex, element, { ...KATEX, displayMode: isDisplayed });
    } catch {
      // It was nested too deeply for the stack.
      element.textContent = tex;
    }
    if (!isDisplayed) return;
    // Its fonts come late, and change its width.
    const [refit, listening] = [(): void => fit(element), new AbortController()];
    refit();
    document.fonts.addEventListener("loadingdone", refit, listening);
    addEventListener("resize", refit, listening);
    return () => listening.abort();
  }, [tex, isDisplayed]);
  return <span ref={host} class={isDisplayed ? "equation" : ""} />;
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

function tableOf({ header, rows }: Tokens.Table): JSX.Element {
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

function inner(tokens: Token[]): ComponentChildren {
  return tokens.map((own) => nodeOf(own as MarkedToken));
}

function nodeOf(token: MarkedToken | Formula): ComponentChildren {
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
      return tableOf(token);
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

export function Prose({ of, isInline = false }: { of: Passage; isInline?: boolean }): JSX.Element {
  const nodes = useMemo(() => inner(of), [of]);
  return isInline ? <span class="words">{nodes}</span> : <div class="prose">{nodes}</div>;
}
