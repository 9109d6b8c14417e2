/** Completion, help and the marks of problems, for CodeMirror. */
import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { IndentContext } from "@codemirror/language";
import type { Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { EditorView, Tooltip } from "@codemirror/view";
import { isNode, parseDocument } from "yaml";
import type { Problem } from "../../index.js";
import { placeAfter } from "./place.js";
import { keysAt, meaningAt, wordsAt } from "./schema-help.js";

/** These head the list, since nearly every scenario needs them. */
const FIRST_KEYS = ["model", "arrivals", "server", "process", "rate", "count", "time", "dist", "mean"];

/** The line after a key without a value belongs to that key. The parser cannot know that yet. */
export function indentAfterKey(context: IndentContext, position: number): number | undefined {
  const [, lead] = /^([ -]*)[^#]*:\s*$/.exec(context.lineAt(position, -1).text) ?? [];
  return lead === undefined ? undefined : lead.length + context.unit;
}

export function completions(context: CompletionContext): CompletionResult | null {
  const { from, text: typed } = context.matchBefore(/[\w-]*/) ?? { from: context.pos, text: "" };
  const before = context.state.sliceDoc(0, from);
  const isComment = /(^|\s)#/.test(before.slice(before.lastIndexOf("\n") + 1));
  if (isComment || /^[\d-]/.test(typed) || (typed === "" && !context.explicit)) return null;
  const after = context.state.sliceDoc(context.pos).replace(/^[\w-]*/, "");
  const scenario = roughly(before + after);
  const { path, isValue } = placeAfter(before);
  const parameters = Object.keys(Object(Object(scenario).parameters));
  const words = isValue ? wordsAt(path, scenario) : [];
  const colon = after.startsWith(":") ? "" : ": ";
  const options = isValue
    ? words.length > 0
      ? words.map(({ name, meaning }) => ({ label: name, info: meaning || undefined }))
      : parameters.map((label) => ({ label, detail: "parameter" }))
    : keysAt(path, scenario)
        .filter(({ name }) => name !== "$schema")
        .map(({ name, meaning }) => ({
          label: name,
          apply: name + colon,
          info: meaning,
          boost: +FIRST_KEYS.includes(name),
        }));
  return path[0] === "title" ? null : { from, options, validFor: /^[\w-]*$/ };
}

/** For the key under the pointer. */
export function helpTooltip({ state }: EditorView, position: number): Tooltip | null {
  const word = state.wordAt(position);
  if (!word || state.sliceDoc(word.to, word.to + 1) !== ":") return null;
  const meaning = meaningAt(placeAfter(state.sliceDoc(0, word.to + 1)).path, roughly(state.doc.toString()));
  if (meaning === "") return null;
  const dom = Object.assign(document.createElement("div"), { className: "help", textContent: meaning });
  return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) };
}

export function diagnosticsOf(problems: readonly Problem[], text: Text): Diagnostic[] {
  return problems.flatMap((problem) => {
    const number = lineOf(problem, text.toString());
    if (number === undefined) return [];
    const line = text.line(Math.min(number, text.lines));
    const from = line.from + Math.max(0, line.text.search(/\S/));
    const message = [[problem.key, problem.cause].filter(Boolean).join(": "), problem.remedy]
      .filter(Boolean)
      .join("\n");
    return { from, to: line.to, severity: "error" as const, message };
  });
}

/** A problem that only a run finds has a key and no line. The line of one in a file of data is not a line of the text. */
export function lineOf({ file, line, key }: Problem, text: string): number | undefined {
  if (file === undefined && line !== undefined) return line;
  const named = file === undefined ? -1 : text.lastIndexOf(file);
  const offset = named >= 0 ? named : offsetOf(key?.split(".") ?? [], text);
  return offset === undefined ? undefined : text.slice(0, offset).split("\n").length;
}

function offsetOf(path: readonly string[], text: string): number | undefined {
  const document = parseDocument(text);
  const nodes = path.map((_, depth) => document.getIn(path.slice(0, depth + 1), true));
  return nodes.findLast(isNode)?.range?.[0];
}

/** As much of the text as can be read. */
function roughly(text: string): unknown {
  try {
    return parseDocument(text, { logLevel: "silent" }).toJS();
  } catch {
    return undefined;
  }
}
