// A CodeMirror editor for literate source. Its looks are in style/editor.css.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { glossaryHelp } from "./glossary.ts";
import { highlighting, type Language, language } from "./language.ts";

export interface EditorOptions {
  parent: HTMLElement;
  label: string;
  /** Where the word at the cursor is explained. */
  glossaryPanel: HTMLElement;
  /** Names to complete, besides those of the glossary and of the text itself. */
  otherNames(): string[];
  onChange(text: string): void;
  /** What Ctrl-Enter does. */
  onSubmit(): void;
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private readonly language = new Compartment();

  constructor({ parent, label, glossaryPanel, otherNames, onChange, onSubmit }: EditorOptions) {
    const submit = () => {
      onSubmit();
      return true;
    };
    this.extensions = [
      lineNumbers(),
      history(),
      highlightSpecialChars(),
      highlighting,
      glossaryHelp(glossaryPanel, otherNames),
      // Tab is left to the browser, so that the keyboard can always get out of the editor.
      keymap.of([{ key: "Mod-Enter", run: submit }, ...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) onChange(update.state.doc.toString());
      }),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts on another text, with nothing to undo. */
  open(text: string, itsLanguage: Language): void {
    const extensions = [this.extensions, this.language.of(language.of(itsLanguage))];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Changes the whole text, in a way that can be undone. */
  replace(text: string): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      annotations: isolateHistory.of("full"),
    });
    this.view.scrollDOM.scrollTop = 0;
  }

  setLanguage(itsLanguage: Language): void {
    this.view.dispatch({ effects: this.language.reconfigure(language.of(itsLanguage)) });
  }

  selectLine(number: number): void {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(Math.max(number, 1), doc.lines));
    const effects = EditorView.scrollIntoView(from, { y: "center" });
    this.view.dispatch({ selection: { anchor: to, head: from }, effects });
    this.view.focus();
  }
}
