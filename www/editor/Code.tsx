/** CodeMirror, for a problem file or a lesson. */

import { autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import {
  bracketMatching,
  defineLanguageFacet,
  HighlightStyle,
  Language,
  LRLanguage,
  syntaxHighlighting,
} from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import type { EditorState, Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { styleTags, tags } from "@lezer/highlight";
import { parser as markdown } from "@lezer/markdown";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Fault } from "../messages";
import { lab } from "../state/store";
import { attempt } from "../state/turns";
import type { FileSchema } from "../types";
import { complete, helpAt } from "./advice";
import { parser as toml } from "./toml";

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--quiet)", fontStyle: "italic" },
  { tag: [tags.bool, tags.heading, tags.strong], fontWeight: "700" },
  { tag: [tags.attributeName, tags.heading, tags.link], color: "var(--accent)" },
  { tag: [tags.string, tags.monospace], color: "var(--good)" },
  { tag: [tags.number, tags.labelName], color: "var(--bad)" },
  { tag: tags.emphasis, fontStyle: "italic" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "var(--code-size)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "ui-monospace, monospace", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)" },
  ".cm-gutters": { background: "var(--card)", color: "var(--quiet)", border: "0" },
  ".cm-activeLine": { background: "#8888881a" },
  // These replace two pictures, which the page's policy would refuse.
  ".cm-lintRange.cm-lintRange-error": {
    background: "color-mix(in srgb, var(--bad) 14%, transparent)",
    textDecoration: "underline wavy var(--bad)",
  },
  ".cm-lint-marker.cm-lint-marker-error": { content: "normal", borderRadius: "50%", background: "var(--bad)" },
  ".cm-tooltip": { background: "var(--page)", border: "1px solid var(--edge)", borderRadius: "6px" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--accent)", color: "var(--on-accent)" },
  ".cm-completionInfo": { fontFamily: "system-ui, sans-serif" },
});

const HEADINGS = styleTags({ "TableHeader! ArrayTableHeader!": tags.heading });

const LANGUAGES = {
  toml: [LRLanguage.define({ parser: toml.configure({ props: [HEADINGS] }) }), closeBrackets()],
  markdown: new Language(defineLanguageFacet(), markdown),
} satisfies Record<string, Extension>;

function completing(schema: Promise<FileSchema>): Extension {
  return autocompletion({ override: [async (context) => complete(await schema, context)], icons: false });
}

interface Props {
  label: string;
  language: keyof typeof LANGUAGES;
  text: string;
  /** It is marked at its line. */
  fault: Fault | null;
  onEdit(text: string): void;
}

function diagnosticsOf({ state: { doc } }: EditorView, fault: Fault | null): Diagnostic[] {
  if (!fault?.line) return [];
  const { from, to } = doc.line(Math.min(fault.line, doc.lines));
  return [{ from, to, severity: "error", message: fault.message.replace(/^line \d+: /, "") }];
}

export function Code(props: Props): JSX.Element {
  const [host, view, latest] = [useRef<HTMLDivElement>(null), useRef<EditorView>(null), useRef(props)];
  latest.current = props;
  const { label, language, text, fault } = props;
  const [schema, shown] = [useSignal<FileSchema | null>(null), useSignal<EditorState | null>(null)];
  useLayoutEffect(() => {
    if (!host.current) return;
    const asked = language === "toml" ? lab.fileSchema() : null;
    if (asked) attempt(asked.then((own) => (schema.value = own)));
    const watcher = EditorView.updateListener.of(({ docChanged, state, state: { doc } }) => {
      if (docChanged && !doc.eq(state.toText(latest.current.text))) latest.current.onEdit(doc.toString());
      if (asked) shown.value = state;
    });
    // The page's policy allows no style element, and in a shadow root CodeMirror makes none.
    const root = host.current.attachShadow({ mode: "open" });
    const extensions = [
      [lineNumbers(), lintGutter(), highlightActiveLine(), bracketMatching(), history(), EditorView.lineWrapping],
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      [LANGUAGES[language], asked ? completing(asked) : [], syntaxHighlighting(COLOURS), THEME, watcher],
    ];
    const made = new EditorView({ doc: latest.current.text, extensions, parent: root, root });
    view.current = made;
    return () => made.destroy();
  }, [label, language, schema, shown]);
  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (doc && !doc.eq(view.current?.state.toText(text) ?? doc))
      view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
  }, [text]);
  useLayoutEffect(() => {
    view.current?.dispatch(setDiagnostics(view.current.state, diagnosticsOf(view.current, fault)));
  }, [fault]);
  const help = schema.value && shown.value && helpAt(schema.value, shown.value);
  return (
    <div class="code">
      <div class="source" ref={host} />
      {language === "toml" && <p class="help">{help || "Ctrl+Space lists what may stand at the cursor."}</p>}
    </div>
  );
}
