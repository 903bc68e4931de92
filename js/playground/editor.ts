import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { diff } from "@codemirror/legacy-modes/mode/diff";
import { json } from "@codemirror/legacy-modes/mode/javascript";
import { xml } from "@codemirror/legacy-modes/mode/xml";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import type { Problem } from "../dist/web.js";
import { notify, part } from "./dom.js";
import { choose, MOST, textOf, TOO_LARGE } from "./files.js";
import { TURTLE } from "./turtle.js";

const XML = StreamLanguage.define(xml);
const JSON_LD = StreamLanguage.define(json);
const DIFF = StreamLanguage.define(diff);

const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "0.8rem" },
  "&.cm-focused, .cm-content": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--code)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)" },
  ".cm-line": { paddingLeft: "0.7rem" },
  ".cm-gutters": { background: "var(--paper)", color: "var(--quiet)", border: "none", paddingLeft: "0.3rem" },
  ".cm-tooltip": { background: "var(--page)", borderColor: "var(--line)" },
  ".cm-lintRange-error": { backgroundColor: "color-mix(in srgb, var(--bad) 22%, transparent)" },
});

export function isXml(text: string): boolean {
  return /^\s*<([?!]|[\w.-]+(:[\w.-]+)?\s)/.test(text);
}

function languageOf(head: string): Extension {
  if (isXml(head)) return XML;
  return /^\s*(\{|\[\s*\{)/.test(head) ? JSON_LD : TURTLE;
}

/** Text that the user can read and select. */
export class Viewer {
  protected readonly view: EditorView;

  constructor(id: string, label: string, extensions: Extension) {
    this.view = new EditorView({
      parent: part(id),
      extensions: [
        THEME,
        syntaxHighlighting(classHighlighter),
        // So a carriage return stays in the text.
        EditorState.lineSeparator.of("\n"),
        EditorView.contentAttributes.of({ "aria-label": label }),
        keymap.of(defaultKeymap),
        extensions,
      ],
    });
  }

  static ofXml(id: string, label: string): Viewer {
    return new Viewer(id, label, [XML, lineNumbers(), EditorState.readOnly.of(true)]);
  }

  static ofChanges(id: string, label: string): Viewer {
    return new Viewer(id, label, [DIFF, EditorState.readOnly.of(true)]);
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    const { scrollTop } = this.view.scrollDOM;
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
    this.view.scrollDOM.scrollTop = scrollTop;
  }
}

/** An input, which takes typing, pasting, a dropped file, and one from its button. */
export class Editor extends Viewer {
  /** Of the last file that was opened. */
  fileName: string | undefined;

  constructor(
    readonly id: string,
    label: string,
    onChange: () => void,
  ) {
    const language = new Compartment();
    super(id, label, [
      lineNumbers(),
      history(),
      keymap.of(historyKeymap),
      language.of(TURTLE),
      EditorState.transactionExtender.of(({ docChanged, newDoc }) =>
        docChanged ? { effects: language.reconfigure(languageOf(newDoc.sliceString(0, 500))) } : null,
      ),
      EditorState.changeFilter.of(({ newDoc }) => {
        if (newDoc.length > MOST) notify(`That is too much text. ${TOO_LARGE}`);
        return newDoc.length <= MOST;
      }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (docChanged) onChange();
      }),
    ]);
    part(`${id}-open`).addEventListener("click", () => {
      choose((file) => void this.#open(file));
    });
    part(id).addEventListener("dragover", (event) => {
      event.preventDefault();
    });
    part(id).addEventListener("drop", this.#drop.bind(this), { capture: true });
  }

  /** A file takes the place of the whole text. */
  #drop(event: DragEvent): void {
    const file = event.dataTransfer?.files[0];
    if (file === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    void this.#open(file);
  }

  async #open(file: File): Promise<void> {
    try {
      this.text = await textOf(file);
      this.fileName = file.name;
    } catch (error) {
      notify((error as Error).message);
    }
  }

  /** Marks those of the problems that have a place in this input. */
  mark(problems: [Problem, "error" | "warning"][]): void {
    const { doc } = this.view.state;
    const diagnostics = problems.flatMap(([{ file, line, column = 1, message }, severity]): Diagnostic[] => {
      if (file !== this.id || line === undefined) return [];
      const { from: start, text } = doc.line(Math.min(line, doc.lines));
      const before = Array.from(text)
        .slice(0, column - 1)
        .join("").length;
      const word = /^\S*/.exec(text.slice(before))?.[0] ?? "";
      return [{ from: start + before, to: start + before + word.length, severity, message }];
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }
}
