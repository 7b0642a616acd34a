// The glossary in the editor: under the pointer, at the cursor, and as completions.

import { autocompletion, type CompletionContext } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { EditorView, hoverTooltip } from "@codemirror/view";
import type { GlossaryEntry } from "../data.ts";
import { element } from "../dom.ts";
import { definedIn, explainedAt, isCodeAt, language } from "./language.ts";

function render({ name, stack, description, examples }: GlossaryEntry): HTMLElement {
  const parts = description.map((part, i) => (i % 2 === 1 ? element("code", "", part) : part));
  return element(
    "div",
    "entry",
    element("p", "", element("code", "name", name), " ", element("code", "effect", stack)),
    element("p", "", ...parts),
    ...examples.map((example) => element("p", "example", element("code", "", example))),
  );
}

const onHover = hoverTooltip(({ state }, position) => {
  const found = explainedAt(state, position);
  if (!found) return null;
  const { token, entry } = found;
  return { pos: token.from, end: token.to, create: () => ({ dom: render(entry) }) };
});

function complete(context: CompletionContext, otherNames: string[]) {
  const word = context.matchBefore(/\S*/);
  if (!word || !isCodeAt(context.state, context.pos)) return null;
  const itsLanguage = context.state.facet(language);
  const { glossary } = itsLanguage;
  const defined = definedIn(context.state.doc.toString(), itsLanguage);
  // The visitor's own words come first.
  const options = [...new Set([...defined, ...otherNames, ...glossary.keys()])].map((label) => ({
    label,
    detail: glossary.get(label)?.stack,
    boost: glossary.has(label) ? 0 : 1,
  }));
  const prefix = /^[&@!]./.test(word.text) ? 1 : 0;
  return { from: word.from + prefix, options, validFor: /^\S*$/ };
}

/** Shows the entry of the word at the cursor in `panel`, or else what the panel holds at first. */
function atCursor(panel: HTMLElement): Extension {
  const atFirst = [...panel.childNodes];
  let shown: GlossaryEntry | undefined;
  return EditorView.updateListener.of(({ state }) => {
    const entry = explainedAt(state, state.selection.main.head)?.entry;
    if (entry !== shown) panel.replaceChildren(...(entry ? [render(entry)] : atFirst));
    shown = entry;
  });
}

export function glossaryHelp(panel: HTMLElement, otherNames: () => string[]): Extension {
  const override = [(context: CompletionContext) => complete(context, otherNames())];
  return [
    onHover,
    atCursor(panel),
    autocompletion({ override, activateOnTyping: false, icons: false }),
  ];
}
