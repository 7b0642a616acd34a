// Teaches CodeMirror literate source: prose, fences, and the tokens of the code between them.

import { type EditorState, Facet, RangeSetBuilder, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, type EditorView, ViewPlugin } from "@codemirror/view";
import { isFence } from "../../session/fences.ts";
import type { Glossary, GlossaryEntry } from "../data.ts";
import type { Syntax, Token } from "./syntax.ts";

export interface Language {
  syntax: Syntax;
  glossary: Glossary;
}

/** Indented lines of prose are diagrams, tables and examples, which need letters of one width. */
type LineKind = "code" | "fence" | "prose" | "heading" | "indented";

/** Lines longer than this are left plain, which keeps the editor quick. */
const LONGEST_LINE = 2000;

export const language = Facet.define<Language, Language>({ combine: (values) => values[0] });

/** A text that has no fence is code throughout. */
function kindsOfLines(lines: string[]): LineKind[] {
  let isCode = !lines.some(isFence);
  return lines.map((line) => {
    if (isFence(line)) {
      isCode = !isCode;
      return "fence";
    }
    if (isCode) return "code";
    if (/^( {4}| {2}>|\|)/.test(line)) return "indented";
    return /^#+ /.test(line) ? "heading" : "prose";
  });
}

const lineKinds = StateField.define<LineKind[]>({
  create: (state) => kindsOfLines(state.doc.toJSON()),
  update: (kinds, change) => (change.docChanged ? kindsOfLines(change.newDoc.toJSON()) : kinds),
});

/** The names that a text seems to define. */
export function definedIn(text: string, { syntax, glossary }: Language): string[] {
  const lines = text.split("\n");
  const kinds = kindsOfLines(lines);
  const code = lines.filter((line, i) => kinds[i] === "code" && line.length <= LONGEST_LINE);
  return code.flatMap((line) => syntax(line, glossary)).flatMap(({ defines }) => defines ?? []);
}

export function isCodeAt(state: EditorState, position: number): boolean {
  return state.field(lineKinds)[state.doc.lineAt(position).number - 1] === "code";
}

/** The tokens of the line at a position, placed in the whole text. */
function tokensAt(state: EditorState, position: number): Token[] {
  const line = state.doc.lineAt(position);
  if (!isCodeAt(state, position) || line.length > LONGEST_LINE) return [];
  const { syntax, glossary } = state.facet(language);
  const place = (token: Token) => ({
    ...token,
    from: line.from + token.from,
    to: line.from + token.to,
  });
  return syntax(line.text, glossary).map(place);
}

/** The token at a position, if the glossary explains it. */
export function explainedAt(
  state: EditorState,
  position: number,
): { token: Token; entry: GlossaryEntry } | undefined {
  const token = tokensAt(state, position).find(
    ({ from, to }) => from <= position && position <= to,
  );
  const entry = token?.entry ? state.facet(language).glossary.get(token.entry) : undefined;
  return token && entry && { token, entry };
}

function decorate({ state, viewport }: EditorView): DecorationSet {
  const decorations = new RangeSetBuilder<Decoration>();
  const [first, last] = [viewport.from, viewport.to].map((at) => state.doc.lineAt(at).number);
  for (let number = first; number <= last; number++) {
    const start = state.doc.line(number).from;
    const kind = state.field(lineKinds)[number - 1];
    decorations.add(start, start, Decoration.line({ class: `line-${kind}` }));
    for (const { from, to, role } of tokensAt(state, start)) {
      const isMarked = role !== "word" && to > from;
      if (isMarked) decorations.add(from, to, Decoration.mark({ class: `role-${role}` }));
    }
  }
  return decorations.finish();
}

const highlighter = ViewPlugin.define(
  (view) => ({
    decorations: decorate(view),
    update(update) {
      const hasNewLanguage = update.startState.facet(language) !== update.state.facet(language);
      if (update.docChanged || update.viewportChanged || hasNewLanguage) {
        this.decorations = decorate(update.view);
      }
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

export const highlighting = [lineKinds, highlighter];
