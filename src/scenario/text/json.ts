/** Reads long JSON, which would be slow in the YAML library. Shorter JSON is read as YAML. */
import { MOST_PROBLEMS, type Problem } from "../error.js";
import { LIMITS } from "../limits.js";
import { type Document, duplicateKey } from "./document.js";
import { isMapping, type KeyPath, keepOrder, looksLikeInteger, safeKey, tooDeep, valueAt } from "./plain.js";

/** Matches a string, and captures the colon after it if it is a key; or else a bracket, comma or line end. */
const MARKS = /"[^"]*"(?=\s*(:)|)|[{}[\],\n]/g;
/** Lines are kept for the keys down to this depth, but for only so many below, since there may be a million. */
const LOCATED_DEPTH = 3;
const LOCATED_KEYS = 100_000;

/** Undefined unless `text` is strict JSON. Throws a `Fault`. */
export function readJson(text: string): Document | undefined {
  if (!/^\s*\{/.test(text)) return undefined;
  try {
    const { lines, duplicates, orders } = keysIn(text);
    const lineOf = (path: KeyPath): number | undefined =>
      path.map((_, depth) => lines.get(path.slice(0, depth + 1).join("."))).findLast(Boolean);
    const value = JSON.parse(text);
    for (const [path, keys] of orders) {
      const mapping = valueAt(value, path);
      if (isMapping(mapping)) keepOrder(mapping, keys);
    }
    return { value, duplicates, lineOf };
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** What `JSON.parse` omits. */
interface Keys {
  readonly lines: Map<string, number>;
  readonly duplicates: Problem[];
  /** For each mapping with a key that looks like an integer: its path, and its keys as they were written. */
  readonly orders: [KeyPath, string[]][];
}

/** Escapes are blanked, so none ends a string. */
function keysIn(text: string): Keys {
  const orders: Keys["orders"] = [];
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
    else if (mark === "}" || mark === "]") {
      const keys = [...(open.pop()?.seen?.keys() ?? [])];
      if (keys.some(looksLikeInteger)) orders.push([path(), keys]);
    } else if (mark === "," && typeof inner?.step === "number") inner.step++;
    else if (colon && inner) {
      inner.step = safeKey(JSON.parse(text.slice(index, index + mark.length)));
      const first = inner.seen?.get(inner.step);
      if (first && duplicates.length < MOST_PROBLEMS) duplicates.push(duplicateKey(path(), line, first));
      inner.seen?.set(inner.step, line);
      if (open.length <= LOCATED_DEPTH || lines.size < LOCATED_KEYS) lines.set(path().join("."), line);
    }
    if (open.length > LIMITS.deepestNesting) throw tooDeep();
  }
  return { lines, duplicates, orders };
}
