/** A parser for the small part of YAML that lists of plain numbers use. */

/** Such as `- - 0.5` or `- [1, 2]`. */
const ITEM_LINE = /^( *)((?:- +){1,8})(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|\[[-+\d.eE, [\]]*\]) *$/;

/** The list of numbers that starts on line `first`, the line of its last item, and the line to go on from. */
export function blockAt(lines: readonly string[], first: number): { items: unknown[]; last: number; end: number } {
  const items: unknown[] = [];
  /** The lists that are open, outermost first, each with the column of its dashes. */
  const levels: { column: number; items: unknown[] }[] = [];
  let [last, end] = [first, first];
  for (; end < lines.length; end++) {
    const [, indent, dashes, text] = ITEM_LINE.exec(lines[end]) ?? [];
    const value = text === undefined ? undefined : numbersIn(text);
    if (value === undefined) break;
    if (end === first) levels.push({ column: indent.length, items });
    while (levels.length > 1 && levels[levels.length - 1].column > indent.length) levels.pop();
    if (levels[levels.length - 1].column !== indent.length) break;
    if (levels.length === 1) last = end;
    for (let dash = dashes.indexOf("-", 1); dash > 0; dash = dashes.indexOf("-", dash + 1)) {
      const inner: unknown[] = [];
      levels[levels.length - 1].items.push(inner);
      levels.push({ column: indent.length + dash, items: inner });
    }
    levels[levels.length - 1].items.push(value);
  }
  return { items, last, end: Math.max(end, first + 1) };
}

/** A number or a list. Undefined for what JSON does not allow, such as `[.5]`, but a list may end in a comma. */
export function numbersIn(text: string): unknown {
  if (text[0] !== "[") return Number(text);
  try {
    return JSON.parse(text.replace(/(?<=[\d\]]),(?=\s*\])/g, ""));
  } catch {
    return undefined;
  }
}
