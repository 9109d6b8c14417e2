/** Numbers as they are written around the world: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5. */
import { type Problem, quote } from "../../scenario/error.js";
import type { DecimalMark } from "../../scenario/model/trace.js";

const SPELLINGS: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[,\s'’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i,
  comma: /^[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,\d*)?|,\d+)(?:e[-+]?\d+)?$/i,
};
/** A double holds every integer of this many digits. */
export const SAFE_DIGITS = 15;
const INTEGER = /^-?\d+$/;

/**
 * Reads the numbers of one column. A cell such as 1,234 can be read in two ways: it is taken as a decimal for the
 * time being, and `resolveDecimalMarks` says afterwards whether the other cells confirm that.
 */
export class NumberCells {
  /** The marks of the cells that can be read in one way only. */
  readonly shown = new Set<DecimalMark>();
  /** For each mark, the first ambiguous cell that was read with it. */
  readonly ambiguous = new Map<DecimalMark, { cell: string; line: number }>();
  private readonly mark?: DecimalMark;

  constructor(mark?: DecimalMark) {
    this.mark = mark;
  }

  /** `cell` as JavaScript writes numbers, or undefined if it is not a number. */
  plain(cell: string, line: number): string | undefined {
    if (INTEGER.test(cell)) return cell;
    const text = cell[0] === "−" ? `-${cell.slice(1)}` : cell;
    if (this.mark) return SPELLINGS[this.mark].test(text) ? rewritten(text, this.mark) : undefined;
    const asPoint = SPELLINGS.point.test(text);
    const asComma = SPELLINGS.comma.test(text);
    if (!asPoint && !asComma) return undefined;
    const mark = asPoint && !(asComma && text.includes(",")) ? "point" : "comma";
    if (asPoint !== asComma) this.shown.add(mark);
    else if (!this.ambiguous.has(mark) && /[.,]/.test(text)) this.ambiguous.set(mark, { cell, line });
    return rewritten(text, mark);
  }
}

/** The value of a few plain digits, or NaN for anything else. `Number` takes several times as long on a new string. */
export function parseDigits(text: string): number {
  let value = text.length <= SAFE_DIGITS ? 0 : NaN;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
  }
  return value;
}

function rewritten(text: string, mark: DecimalMark): string {
  return mark === "point" ? text.replace(/[,\s'’]/g, "") : text.replace(/[.\s'’]/g, "").replace(",", ".");
}

/**
 * For each column, the mark with which it must be read again; undefined if the first reading stands.
 * A column's own cells decide, then those of the others. Failing both, a point is a decimal point, except between
 * semicolons: those suggest a locale that writes 1.234 for 1234.
 */
export function resolveDecimalMarks(
  columns: readonly NumberCells[],
  delimiter: string,
  onUnclear: (problem: Problem, column: number) => undefined,
): (DecimalMark | undefined)[] {
  const anywhere = new Set(columns.flatMap((column) => [...column.shown]));
  return columns.map(({ shown, ambiguous }, index) => {
    if (ambiguous.size === 0) return undefined;
    const evidence = [...(shown.size > 0 ? shown : anywhere)];
    if (evidence.length === 1) return ambiguous.size === 1 && ambiguous.has(evidence[0]) ? undefined : evidence[0];
    const firstAmbiguous =
      ambiguous.get("comma") ?? (delimiter === ";" || shown.size > 1 ? ambiguous.get("point") : undefined);
    if (!firstAmbiguous) return undefined;
    const [whole, decimal] = ["", "."].map((mark) =>
      Number(firstAmbiguous.cell.replace(/[.,]/, mark).replace("−", "-")),
    );
    return onUnclear(
      { line: firstAmbiguous.line, cause: `${quote(firstAmbiguous.cell)} can mean ${whole} or ${decimal}` },
      index,
    );
  });
}
