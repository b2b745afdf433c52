// The grammar's files: a tab for each, and one editor that shows them in turn.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, drawSelection, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { element } from "./dom.ts";
import { grammarLanguage } from "./language.ts";
import type { Problem, SourceFile } from "./protocol.ts";

export class Editor {
  private view: EditorView;
  /** By name. Each has its own history and selection. */
  private states = new Map<string, EditorState>();
  private shown = "";

  constructor(
    parent: HTMLElement,
    private tabs: HTMLElement,
    private onEdit: () => void,
  ) {
    this.view = new EditorView({ parent });
  }

  get files(): SourceFile[] {
    return Array.from(this.states, ([name, state]) => ({ name, text: state.doc.toString() }));
  }

  open(files: SourceFile[]): void {
    this.states = new Map(files.map(({ name, text }) => [name, this.stateFor(name, text)]));
    this.show(files[0]?.name ?? "");
  }

  /** Underlines the problems. They must be those of the files as they are now. */
  mark(problems: Problem[]): void {
    for (const [name, state] of this.states) {
      const own = problems.filter((problem) => problem.file === name && problem.to <= state.doc.length);
      const transaction = state.update(setDiagnostics(state, own.map(diagnostic)));
      if (name === this.shown) {
        this.view.dispatch(transaction);
      } else {
        this.states.set(name, transaction.state);
      }
    }
  }

  reveal({ file, from, to }: Problem): void {
    if (to <= (this.states.get(file)?.doc.length ?? -1)) {
      this.show(file);
      this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
      this.view.focus();
    }
  }

  private show(name: string): void {
    const state = this.states.get(name);
    if (!state) {
      return;
    }
    this.shown = name;
    this.view.setState(state);
    this.view.dispatch({ effects: EditorView.scrollIntoView(state.selection.main, { y: "center" }) });
    this.tabs.replaceChildren(...Array.from(this.states.keys(), (file) => this.tab(file)));
  }

  private tab(name: string): HTMLElement {
    const tab = element("button", "", name.split("/").at(-1));
    tab.title = name;
    tab.ariaCurrent = String(name === this.shown);
    tab.onclick = () => {
      this.show(name);
      this.view.focus();
    };
    return tab;
  }

  private stateFor(name: string, doc: string): EditorState {
    const listener = EditorView.updateListener.of(({ state, docChanged }) => {
      this.states.set(name, state);
      if (docChanged) {
        this.onEdit();
      }
    });
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      drawSelection(),
      bracketMatching(),
      grammarLanguage,
      syntaxHighlighting(classHighlighter),
      // The page runs the grammar on this key, so it must not also make a new line.
      keymap.of([{ key: "Mod-Enter", run: () => true }]),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": `The text of ${name}` }),
      listener,
    ];
    return EditorState.create({ doc, extensions });
  }
}

function diagnostic({ from, to, severity, message, mends }: Problem): Diagnostic {
  const actions = mends.map((mend) => ({
    name: mend.title,
    // The problem may have moved since it was found.
    apply: (view: EditorView, now: number) =>
      view.dispatch({ changes: { from: mend.from + now - from, to: mend.to + now - from, insert: mend.replacement } }),
  }));
  return { from, to, severity, message, actions };
}
