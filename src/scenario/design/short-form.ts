/** The short forms in which the values of a sweep are written on the command line. */
import { Fault, quote } from "../error.js";
import { DECIMAL_COMMA } from "../expression/parser.js";
import { valueIn } from "../overrides.js";
import type { Mapping } from "../text/plain.js";

/** `0.1:0.9:0.1` as a range and `1,5,10` as a list; undefined for a single value. Throws a `Fault`. */
export function shortForm(text: string): Mapping | unknown[] | undefined {
  const items = split(text, ",");
  if (items.length > 1) {
    if (items.some((item) => /^0\d+$/.test(item))) throw new Fault(`${quote(text)} is not a list`, DECIMAL_COMMA);
    return items.map((item) => valueIn(item, ""));
  }
  const ends = split(text, ":");
  const isRange = ends.length > 1 && !/:\s|:[\\/]/.test(text) && /\d/.test(text);
  if (!isRange) return undefined;
  if (ends.length > 3) throw new Fault(`${quote(text)} is not a range`, "Write from:to:step, as in 0.1:0.9:0.1.");
  return Object.fromEntries(ends.map((end, index) => [["from", "to", "step"][index], valueIn(end, "")]));
}

/** Splits `text` at each `separator` outside brackets and quotes. */
function split(text: string, separator: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [piece] of text.matchAll(/"[^"]*"|'[^']*'|./gs)) {
    if ("([{".includes(piece)) depth++;
    if (")]}".includes(piece)) depth--;
    if (piece === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts;
}
