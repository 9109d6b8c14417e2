import type { Problem } from "../error.js";
import { DECIMAL_MARKS, type DecimalMark } from "../model/trace.js";
import { isMapping } from "../text/plain.js";

/** What the reader must know to give the cells of a table of variants or of a schedule. */
export interface TableRequest {
  readonly sheet?: string;
  readonly decimal?: DecimalMark;
}

export interface VariantTable {
  readonly header: readonly string[];
  /** Each as long as the header. Numbers have a decimal point and no separator of thousands. */
  readonly rows: readonly (readonly string[])[];
  /** For each row, its line in the file. */
  readonly lines: readonly number[];
  /** By its heading, each column with a number such as 1,234 that nothing settles. That matters only if it is used. */
  readonly unclear?: ReadonlyMap<string, Problem>;
  /** The file's own headings, for messages, if `header` has replaced some. */
  readonly written?: readonly string[];
  /** Headings of copies of another column, which may go unused without a warning. */
  readonly copies?: readonly string[];
}

/** The key under which a row has its name. */
export const LABEL = "variant";

/** The request in a section that names a file. Mistakes are left to the reader of that section. */
export function tableRequest(section: unknown): TableRequest {
  const { sheet, decimal } = isMapping(section) ? section : ({} as Record<string, unknown>);
  return {
    sheet: sheet == null ? undefined : String(sheet),
    decimal: DECIMAL_MARKS.find((mark) => mark === String(decimal).toLowerCase()),
  };
}

/** Matches the name of an interval, such as 08:30, 8AM or 2025-03-10. */
export const TIME_OR_DATE = /\d:\d\d|\d ?[ap]m\b|\d[-/.]\w+[-/.]\d/i;
