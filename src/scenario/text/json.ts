/** Reads JSON that is too long for the YAML library. Shorter JSON is read as YAML. */
import { MOST_PROBLEMS, type Problem } from "../error.js";
import { LIMITS } from "../limits.js";
import { type Document, duplicateKey } from "./document.js";
import { isMapping, type KeyPath, keepOrder, safeKey, tooDeep } from "./plain.js";

/** Matches a string, and captures the colon after it if it is a key; or else a bracket, comma or line end. */
const MARKS = /"[^"]*"(?=\s*(:)|)|[{}[\],\n]/g;
/** Lines are kept for the keys down to this depth, since there may be a million below. */
const LOCATED_DEPTH = 3;

/** Undefined unless `text` is strict JSON. Throws a `Fault`. */
export function readJson(text: string): Document | undefined {
  if (!/^\s*\{/.test(text)) return undefined;
  try {
    const { lines, duplicates, variants } = keysIn(text);
    const lineOf = (path: KeyPath): number | undefined =>
      path.map((_, depth) => lines.get(path.slice(0, depth + 1).join("."))).findLast(Boolean);
    const value = JSON.parse(text);
    if (isMapping(value.variants)) keepOrder(value.variants, variants);
    return { value, duplicates, lineOf };
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/**
 * What `JSON.parse` omits: the lines of the keys, the duplicate keys and the order of the variants.
 * Escapes are blanked, so none ends a string.
 */
function keysIn(text: string): { lines: Map<string, number>; duplicates: Problem[]; variants: string[] } {
  const variants: string[] = [];
  const lines = new Map<string, number>();
  const duplicates: Problem[] = [];
  /** For each open bracket: the present key or index and, of a mapping, the line of each key so far. */
  const open: { step: string | number; seen?: Map<string, number> }[] = [];
  const path = (): string[] => open.map(({ step }) => String(step));
  let line = 1;
  for (const { 0: mark, 1: colon, index } of text.replace(/\\./g, "__").matchAll(MARKS)) {
    const inner = open.at(-1);
    if (mark === "\n") line++;
    else if (mark === "{") open.push({ step: "", seen: new Map() });
    else if (mark === "[") open.push({ step: 0 });
    else if (mark === "}" || mark === "]") open.pop();
    else if (mark === "," && typeof inner?.step === "number") inner.step++;
    else if (colon && inner) {
      inner.step = safeKey(JSON.parse(text.slice(index, index + mark.length)));
      const first = inner.seen?.get(inner.step);
      if (first && duplicates.length < MOST_PROBLEMS) duplicates.push(duplicateKey(path(), line, first));
      if (open.length === 2 && open[0].step === "variants") variants.push(inner.step);
      inner.seen?.set(inner.step, line);
      if (open.length <= LOCATED_DEPTH) lines.set(path().join("."), line);
    }
    if (open.length > LIMITS.deepestNesting) throw tooDeep();
  }
  return { lines, duplicates, variants };
}
