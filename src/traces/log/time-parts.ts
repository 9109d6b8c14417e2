import { partOfTimestamp, withoutMidnight } from "../cells/timestamp-syntax.js";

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
  private readonly indices: readonly number[];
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
    const { indices } = this;
    let cell = cells[indices[0]] ?? "";
    for (let i = 1; i < indices.length && cell !== ""; i++)
      cell = cells[indices[i]] ? `${withoutMidnight(cell)} ${cells[indices[i]]}` : "";
    this.others ??= this.othersIn(cells, cell, line);
    for (const other of this.others) {
      if (!other.varies && cells[other.index] !== other.first) [other.varies, other.line] = [true, line];
    }
    return cell;
  }

  /** A column with one value throughout adds nothing, unless the times could not be read without it. */
  joins(hasFailed: boolean): Join[] {
    const { name: key, lacks, header, others = [] } = this;
    return others
      .filter(({ varies }) => (hasFailed ? lacks === "date" : varies))
      .map(({ index, line }) => ({
        time: lacks === "date" ? [header[index], key] : [key, header[index]],
        lacks,
        about: { key, line },
      }));
  }

  private othersIn(cells: readonly string[], cell: string, line: number): NonNullable<TimeParts["others"]> {
    const part = this.indices.length === 1 ? partOfTimestamp(cell) : undefined;
    if (part === undefined) return [];
    this.lacks = part === "date" ? "clock" : "date";
    return cells.flatMap((first, index) =>
      partOfTimestamp(first) === this.lacks ? [{ index, first, line, varies: false }] : [],
    );
  }
}
