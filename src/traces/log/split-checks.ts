/** Signs that the lines of a file were cut into cells at the wrong places. They only ever warn. */
import { type Problem, quote } from "../../scenario/error.js";
import type { Place } from "../cells/dates.js";
import type { Layout } from "../table/layout.js";

const SPACED_NUMBERS = /^[-+]?[\d.]+( +[-+]?[\d.]+)+$/;
const SEPARATE_THEM = "Spaces do not separate columns: put commas or tabs between them.";

/** The remedy for a cell that cannot be read: `otherwise`, unless it looks like a row of several numbers. */
export function remedyForCell(cell: string, otherwise: string): string {
  return SPACED_NUMBERS.test(cell) ? SEPARATE_THEM : otherwise;
}

export class SplitChecks {
  private first?: Place & { width: number };
  /** Whether each row so far is a single cell such as 1 200. */
  private areSpaced: boolean;
  private uneven?: Problem;
  private readonly header: readonly string[];
  /** The index of the first extra field of an access log. */
  private readonly firstExtra: number;
  /** The index of an extra field that is used. */
  private readonly usedExtra?: number;

  /** `used` has the indices of the columns that are read. */
  constructor({ header, extras = [] }: Layout, used: readonly number[]) {
    this.header = header;
    this.areSpaced = header.length === 1;
    this.firstExtra = header.length - extras.length;
    this.usedExtra = used.find((index) => index >= this.firstExtra);
  }

  add(cells: readonly string[], line: number): void {
    this.first ??= { cell: cells[0], line, width: cells.length };
    this.areSpaced &&= SPACED_NUMBERS.test(cells[0]);
    if (this.usedExtra === undefined || this.uneven || cells.length === this.first.width) return;
    const [own, above] = [cells.length, this.first.width].map((width) => width - this.firstExtra);
    this.uneven = {
      line,
      key: this.header[this.usedExtra],
      cause: `the extra fields number ${own} here and ${above} in line ${this.first.line}, so this column may hold different things`,
      remedy: "That is right if only later fields come and go. Otherwise keep the lines of one format.",
    };
  }

  doubt(): Problem | undefined {
    if (!this.first || !this.areSpaced) return this.uneven;
    const { cell, line } = this.first;
    const cause = `rows such as ${quote(cell)} were read as one number, ${cell.replaceAll(" ", "")}`;
    return { line, key: this.header[0], cause, remedy: `${SEPARATE_THEM} If they are one number, remove the spaces.` };
  }
}
