import { autocompletion, completionKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, indentService, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import type { ChangeSpec } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, placeholder, tooltips } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { effect } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { status } from "../work/runs.js";
import { edit, work } from "../work/work.js";
import { completions, diagnosticsOf, helpTooltip, indentAfterKey } from "./assistance.js";

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--link)" },
  { tag: tags.comment, color: "var(--grey)" },
  { tag: [tags.punctuation, tags.bracket, tags.separator], color: "var(--grey)" },
]);

const HINT = `For example:
model: event
arrivals: { process: poisson, rate: 0.8 }
server: { time: 1 }`;

let view: EditorView | undefined;

export function goToLine(number: number): void {
  if (!view) return;
  const { doc } = view.state;
  view.dispatch({ selection: { anchor: doc.line(Math.min(number, doc.lines)).to }, scrollIntoView: true });
  view.focus();
}

/** The Tab key is left to the browser, so that the keyboard can leave the editor. */
export function Editor(): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const own = new EditorView({
      doc: work.peek().text,
      parent: parent.current ?? undefined,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        yaml(),
        indentService.of(indentAfterKey),
        placeholder(HINT),
        syntaxHighlighting(COLOURS),
        bracketMatching(),
        autocompletion({ override: [completions], icons: false }),
        hoverTooltip(helpTooltip),
        tooltips({ parent: document.body }),
        keymap.of([...completionKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The scenario, in YAML" }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged && state.doc.toString() !== asShown(work.peek().text)) edit(state.doc.toString());
        }),
      ],
    });
    view = own;
    const stop = effect(() => {
      const [text, now] = [asShown(work.value.text), status.value];
      // The editor takes no change while it is reporting one.
      queueMicrotask(() => {
        if (text !== own.state.doc.toString() && text === asShown(work.peek().text))
          own.dispatch({ changes: difference(own.state.doc.toString(), text) });
        own.dispatch(setDiagnostics(own.state, diagnosticsOf(now.type === "wrong" ? now.problems : [], own.state.doc)));
      });
    });
    return () => {
      stop();
      own.destroy();
    };
  }, []);
  return <div class="editor" ref={parent} />;
}

function asShown(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** Only the part that differs is replaced, so that the cursor and the scrolling stay. */
function difference(before: string, after: string): ChangeSpec {
  const shorter = Math.min(before.length, after.length);
  let [from, same] = [0, 0];
  while (from < shorter && before[from] === after[from]) from++;
  while (from + same < shorter && before.at(-1 - same) === after.at(-1 - same)) same++;
  return { from, to: before.length - same, insert: after.slice(from, after.length - same) };
}
