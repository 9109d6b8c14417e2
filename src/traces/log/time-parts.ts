import { clockText, dateText, isDateCell } from "../cells/numeric-dates.js";
import { partOfTimestamp } from "../cells/timestamp-syntax.js";

/** A time of day as hhmmss, or as a spreadsheet's fraction of a day. */
const NUMERIC_CLOCK = /^(?:(?:[01]\d|2[0-3])[0-5]\d[0-5]\d|0(?:[.,]\d+)?)$/;

/** Two columns that may hold the date and the time of day of each arrival. */
export interface Join {
  readonly time: readonly [date: string, clock: string];
  /** What the column that the scenario names is without. */
  readonly lacks: "date" | "clock";
  /** That column, and the first line in which the other changes. */
  readonly about: { readonly key: string; readonly line: number };
}

/** Joins the cells that make up a row's time. If one column has only a date or a clock, looks for the other part. */
export class TimeParts {
  private readonly header: readonly string[];
  private indices: readonly number[];
  private isNumeric = false;
  /** The latest date, which most rows repeat. */
  private date = { cell: "", text: "" };
  private lacks: Join["lacks"] = "date";
  private others?: { index: number; first: string; line: number; varies: boolean }[];

  constructor(header: readonly string[], indices: readonly number[]) {
    this.header = header;
    this.indices = indices;
  }

  get name(): string {
    return this.indices.map((index) => this.header[index]).join(" and ");
  }

  /** Empty if a part is missing. */
  cellOf(cells: readonly string[], line: number): string {
    this.others ??= this.begin(cells, line);
    const { indices } = this;
    let cell = cells[indices[0]] ?? "";
    if (indices.length > 1) {
      if (cell !== this.date.cell) this.date = { cell, text: dateText(cell) };
      cell = this.date.text;
    }
    for (let i = 1; i < indices.length && cell !== ""; i++)
      cell = cells[indices[i]] ? `${cell} ${clockText(cells[indices[i]])}` : "";
    if (this.isNumeric && !NUMERIC_CLOCK.test(cell)) [this.isNumeric, this.others] = [false, []];
    for (const other of this.others) {
      if (!other.varies && cells[other.index] !== other.first) [other.varies, other.line] = [true, line];
    }
    return cell;
  }

  /** A column with one value throughout adds nothing, unless the times could not be read without it. */
  joins(hasFailed: boolean): Join[] {
    const { name: key, lacks, header, others = [] } = this;
    return others
      .filter(({ varies }) => (hasFailed ? lacks === "date" && !this.isNumeric : varies))
      .map(({ index, line }) => ({
        time: lacks === "date" ? [header[index], key] : [key, header[index]],
        lacks,
        about: { key, line },
      }));
  }

  /** Puts the date before the clock, and gives the columns that may hold a missing part. */
  private begin(cells: readonly string[], line: number): NonNullable<TimeParts["others"]> {
    const [index, ...rest] = this.indices;
    const cell = cells[index] ?? "";
    const part = partOfTimestamp(cell);
    if (part === "clock") this.indices = [...rest, index];
    this.isNumeric = rest.length === 0 && NUMERIC_CLOCK.test(cell);
    if (rest.length > 0 || (part === undefined && !this.isNumeric)) return [];
    this.lacks = part === "date" ? "clock" : "date";
    const holdsIt = (first: string, other: number): boolean =>
      part === "date" ? partOfTimestamp(first) === "clock" : other !== index && isDateCell(first, this.header[other]);
    return cells.flatMap((first, other) =>
      holdsIt(first, other) ? [{ index: other, first, line, varies: false }] : [],
    );
  }
}
