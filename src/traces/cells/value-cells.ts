/** The cells of a column of values, such as service times: numbers, durations, or timestamps to be subtracted. */
import { Fault, quote } from "../../scenario/error.js";
import type { CellFormat, ValueKind } from "../../scenario/model/trace.js";
import { type DurationOptions, durationIn } from "../../scenario/text/duration.js";
import { NumberCells, parseDigits } from "../table/number-cells.js";
import { compactStamp } from "./numeric-dates.js";
import { Timestamps } from "./timestamps.js";

/** The timestamps of all the columns of values in a file, as nanoseconds since the first of them. */
export class SharedTimeline {
  /** The earliest that the timestamps of the present row can be, in seconds. It settles a repeated hour. */
  notBefore = -Infinity;
  /** The latest timestamp, in seconds since 1970. */
  seconds = NaN;
  /** Whether a number such as 20240325140016 is a timestamp. */
  takesCompact = false;
  readonly timestamps: Timestamps;
  private origin?: number;

  constructor(format: CellFormat) {
    this.timestamps = new Timestamps(format);
  }

  read(cell: string, line: number): number | undefined {
    const instant = this.timestamps.read(cell, line, this.notBefore);
    if (!instant) return undefined;
    this.seconds = instant.seconds;
    this.origin ??= instant.seconds;
    return (instant.seconds - this.origin) * 1e9 + parseDigits(instant.fraction.slice(0, 9).padEnd(9, "0"));
  }
}

/** Reads the durations of a column, whose numbers may have the marks of any locale. */
export class DurationCells {
  private line = 0;
  private readonly options: DurationOptions;

  constructor(options: DurationOptions, numbers: NumberCells) {
    const numberIn = (text: string): number => Number(numbers.plain(text, this.line));
    this.options = { ...options, numberIn };
  }

  /** In nanoseconds. */
  read(cell: string, line: number): number | undefined {
    this.line = line;
    return durationIn(cell, this.options);
  }
}

export class ValueCells {
  readonly numbers: NumberCells;
  /** The first cell other than 0 decides, since 0 needs no unit. */
  kind?: ValueKind;
  private readonly durations: DurationCells;
  private readonly timeline: SharedTimeline;
  private hasZero = false;

  constructor(format: CellFormat, timeline: SharedTimeline) {
    this.numbers = new NumberCells(format.decimal);
    this.durations = new DurationCells(
      { format: format.durationFormat, key: `${format.prefix}durationFormat` },
      this.numbers,
    );
    this.timeline = timeline;
  }

  /** A number as it stands, and a duration or a timestamp in nanoseconds. */
  read(cell: string, line: number): number {
    this.kind ??= this.kindOf(cell, line);
    const value = this.valueAs(this.kind ?? "number", cell, line);
    if (value !== undefined) return value;
    if (cell === "") throw new Fault("the cell is empty", "Fill it in, or remove the row.");
    const cause = this.kind ? `a ${this.kind}, as the cells above it are` : "a number, a duration or a timestamp";
    const isMixed = this.kind !== "timestamp" && this.kindOf(cell, line) !== undefined;
    throw new Fault(
      `${quote(cell)} is not ${cause}`,
      isMixed ? "Give every cell of the column a unit, or none." : "Correct it, or remove the row.",
    );
  }

  private kindOf(cell: string, line: number): ValueKind | undefined {
    const number = this.valueAs("number", cell, line);
    this.hasZero ||= number === 0;
    if (number === 0) return undefined;
    if (number !== undefined)
      return this.timeline.takesCompact && cell.length >= 12 && compactStamp(cell) === cell ? "timestamp" : "number";
    if (this.durations.read(cell, line) !== undefined) return "duration";
    return !this.hasZero && this.timeline.read(cell, line) !== undefined ? "timestamp" : undefined;
  }

  private valueAs(kind: ValueKind, cell: string, line: number): number | undefined {
    if (kind === "timestamp") return this.timeline.read(cell, line);
    if (kind === "duration") return this.durations.read(cell, line) ?? (/^0([.,]0+)?$/.test(cell) ? 0 : undefined);
    const value = parseDigits(cell) || Number(this.numbers.plain(cell, line));
    return Number.isFinite(value) ? value : undefined;
  }
}
