/** Applies `where` to the rows of a file. */
import { Fault, type Problem, quote } from "../../scenario/error.js";
import type { Comparison, RowCondition, RowSelection } from "../../scenario/model/log-rows.js";
import type { CellFormat, DateOrder, DecimalMark } from "../../scenario/model/trace.js";
import { nearest, suggestion } from "../../scenario/suggest.js";
import { durationIn } from "../../scenario/text/duration.js";
import { DAY } from "../../scenario/text/zones.js";
import type { Doubt, Place } from "../cells/dates.js";
import { type Instant, Timestamps } from "../cells/timestamps.js";
import { DurationCells } from "../cells/value-cells.js";
import { NumberCells, parseDigits, SAFE_DIGITS } from "../table/number-cells.js";
import { indexIn, requiredIndexIn } from "./headings.js";

const HOLDS: Readonly<Record<Comparison, (difference: number) => boolean>> = {
  "=": (difference) => difference === 0,
  "!=": (difference) => difference !== 0,
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
  ">": (difference) => difference > 0,
  ">=": (difference) => difference >= 0,
};
/** How exports write that a cell has no value. */
const NO_VALUE = /^(-*|n\/?a|#n\/a|null|none|nan|\\n)$/i;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** The values of a column that are remembered, to be listed if none matches. */
const MOST_SEEN = 30;

type WrittenInstant = Instant & { readonly hasDate: boolean; readonly hasZone: boolean };

export class RowFilter {
  readonly tests: readonly CellTest[];
  private readonly clauses: readonly (readonly CellTest[])[];

  /** `marks` has the decimal mark for each of `tests`, if an earlier scan has found it. */
  constructor(
    header: readonly string[],
    { clauses, nanoseconds }: RowSelection,
    format: CellFormat,
    marks: readonly (DecimalMark | undefined)[] = [],
  ) {
    let place = 0;
    const tests = clauses.map((clause) =>
      clause.map(
        (own) => new CellTest(header, own, nanoseconds, { ...format, decimal: marks[place++] ?? format.decimal }),
      ),
    );
    // Equalities come first, so that the cells of another kind of row are not taken for numbers.
    const isOrdered = (clause: readonly CellTest[]): number => Number(clause.some((test) => test.isOrdered));
    this.tests = tests.flat();
    this.clauses = tests.sort((a, b) => isOrdered(a) - isOrdered(b));
  }

  /** The order with which the file must be read again, if dates were compared before it was known. */
  get dateOrder(): DateOrder | undefined {
    return this.tests.map(({ timestamps }) => timestamps.dates.correction).find(Boolean);
  }

  keeps(cells: readonly string[], line: number): boolean {
    return this.clauses.every((clause) => clause.some((test) => test.holds(cells, line)));
  }

  doubts(): Doubt[] {
    return this.tests.flatMap((test) => test.doubts().map((doubt) => ({ ...doubt, key: test.heading })));
  }

  /** Why no row is left. */
  emptiness(prefix: string): Problem {
    const missed = this.doubts().find(({ remedy }) => remedy !== undefined);
    const cause = `no row meets ${prefix}where${missed ? `: ${missed.cause}` : ""}`;
    return { key: missed?.key, cause, remedy: missed?.remedy ?? "Loosen or remove it." };
  }
}

export function columnsOfWhere(where?: RowSelection): string[] {
  return where?.clauses.flat().map(({ column }) => column) ?? [];
}

/** One condition. A number, a duration and a timestamp are compared by their values, and text in any letter case. */
class CellTest {
  readonly heading: string;
  readonly isOrdered: boolean;
  readonly numbers: NumberCells;
  readonly timestamps: Timestamps;
  private readonly condition: RowCondition;
  private readonly format: CellFormat;
  private readonly unit: number;
  private readonly index: number;
  /** The column that is compared with, if the value names one. */
  private readonly other: number;
  private readonly test: (difference: number) => boolean;
  private readonly durations: DurationCells;
  private readonly lowerCase: string;
  /** The value as a number, in the scenario's unit if it is a duration. */
  private readonly number: number;
  private readonly hasUnit: boolean;
  private readonly stamp?: WrittenInstant;
  private readonly seen = new Set<string>();
  private hasMatched = false;
  private unreadable?: Place;
  private unitless?: Place;
  private firstDuration?: string;

  constructor(header: readonly string[], condition: RowCondition, unit: number, format: CellFormat) {
    const { column, comparison, value } = condition;
    this.condition = condition;
    this.format = format;
    this.unit = unit;
    this.index = requiredIndexIn(header, column);
    this.heading = header[this.index];
    this.test = HOLDS[comparison];
    this.isOrdered = comparison !== "=" && comparison !== "!=";
    this.numbers = new NumberCells(format.decimal);
    this.timestamps = new Timestamps(format);
    const options = { format: format.durationFormat, key: `${format.prefix}durationFormat` };
    this.durations = new DurationCells(options, this.numbers);
    this.lowerCase = value.normalize().toLowerCase();
    // Long integers are identifiers, of which a double would keep only the first digits.
    const isNumber = NUMBER.test(value) && (this.isOrdered || value.length <= SAFE_DIGITS);
    const duration = this.isOrdered ? durationIn(value, { ...options, format: options.format ?? "hh:mm" }) : undefined;
    this.hasUnit = duration !== undefined;
    this.number = isNumber ? Number(value) : (duration ?? NaN) / unit;
    this.stamp = this.isOrdered && !isNumber ? writtenInstant(value, format) : undefined;
    const isName = this.isOrdered && Number.isNaN(this.number) && !this.stamp;
    this.other = isName ? indexIn(header, value) : -1;
    if (isName && this.other < 0)
      throw new Fault(
        `${quote(value)} in ${format.prefix}where is not a number, a duration, a timestamp or a column`,
        suggestion(value, header),
      );
  }

  holds(cells: readonly string[], line: number): boolean {
    const cell = cells[this.index] ?? "";
    try {
      return this.test(this.isOrdered ? this.difference(cell, cells, line) : Number(!this.equals(cell, line)));
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, error.remedy, [this.heading]) : error;
    }
  }

  doubts(): Doubt[] {
    const { unreadable, unitless, seen, condition } = this;
    const where = `${this.format.prefix}where`;
    const seenValues = [...seen].filter((cell) => cell !== "");
    return [
      this.timestamps.dates.doubt(),
      unreadable && {
        line: unreadable.line,
        cause: `${quote(unreadable.cell)} cannot be compared with ${quote(condition.value)}, so such rows were left out`,
        remedy: "Correct those that should count.",
      },
      unitless && {
        line: unitless.line,
        cause: `numbers such as ${quote(unitless.cell)} were taken in the scenario's unit, to be compared with ${condition.value}`,
        remedy: `If they have another, give ${where} a plain number in that unit.`,
      },
      this.twoPartDoubt(where),
      // A column with many values may well lack one that is to be left out.
      !this.isOrdered && !this.hasMatched && seen.size > 0 && (condition.comparison === "=" || this.isNearlySeen())
        ? { cause: `no row was found with ${quote(condition.value)}`, remedy: suggestion(condition.value, seenValues) }
        : undefined,
    ].filter((doubt) => doubt !== undefined);
  }

  /** A value such as 09:00 has two readings. `durationFormat` chooses, but may be meant only for another column. */
  private twoPartDoubt(where: string): Doubt | undefined {
    const { firstDuration, condition, format } = this;
    if (firstDuration === undefined || !this.isOrdered || !/^\d+:\d\d$/.test(condition.value)) return undefined;
    const isMinutes = format.durationFormat === "mm:ss";
    if (format.durationFormat && !(isMinutes && /:\d\d:/.test(firstDuration))) return undefined;
    const cause = `${condition.value} in ${where} was taken as ${isMinutes ? "minutes:seconds" : "hours:minutes"}`;
    return { cause, remedy: "Write hours:minutes:seconds." };
  }

  private isNearlySeen(): boolean {
    return Number.isNaN(this.number) && nearest(this.condition.value, [...this.seen]) !== undefined;
  }

  private equals(cell: string, line: number): boolean {
    const isEqual =
      cell === this.condition.value ||
      (Number.isNaN(this.number)
        ? cell.normalize().toLowerCase() === this.lowerCase
        : this.amountIn(cell, line) === this.number);
    this.hasMatched ||= isEqual;
    if (!this.hasMatched && this.seen.size < MOST_SEEN) this.seen.add(cell);
    return isEqual;
  }

  /** NaN, which meets no comparison, if a cell has no value. */
  private difference(cell: string, cells: readonly string[], line: number): number {
    const { stamp, other } = this;
    const against = other < 0 ? undefined : (cells[other] ?? "");
    let difference = this.amountIn(cell, line) - (against === undefined ? this.number : this.amountIn(against, line));
    if (!Number.isNaN(difference) || NO_VALUE.test(cell) || NO_VALUE.test(against ?? "0")) return difference;
    const own = stamp || against ? this.timestamps.read(cell, line) : undefined;
    const theirs = own && against ? this.timestamps.read(against, line) : stamp;
    if (own && theirs) {
      const isLocal = stamp !== undefined && !stamp.hasZone;
      const seconds = own.seconds + (isLocal ? own.offset : 0);
      const whole = stamp?.hasDate === false ? seconds - DAY * Math.floor(seconds / DAY) : seconds;
      difference = whole - theirs.seconds + (Number(`0.${own.fraction}`) - Number(`0.${theirs.fraction}`));
    } else this.unreadable ??= { cell, line };
    return difference;
  }

  /** A number or a duration; otherwise NaN. */
  private amountIn(cell: string, line: number): number {
    if (cell === "") return NaN;
    const number = parseDigits(cell) || Number(this.numbers.plain(cell, line));
    if (!Number.isNaN(number)) {
      if (this.hasUnit && this.number !== 0) this.unitless ??= { cell, line };
      return number;
    }
    const duration = this.durations.read(cell, line);
    if (duration !== undefined) this.firstDuration ??= cell;
    return (duration ?? NaN) / this.unit;
  }
}

/** A timestamp that a key holds. One without a zone is taken as it stands, to be compared with the log's own clock. */
export function writtenInstant(text: string, { prefix, dateOrder, timeZone }: CellFormat): WrittenInstant | undefined {
  // Only the name of a zone, such as CST, needs the place.
  const timestamps = new Timestamps({
    prefix,
    dateOrder,
    timeZone: /\d ?[A-Z]{3,5}$/.test(text) ? timeZone : undefined,
  });
  const instant = timestamps.read(text, 0);
  if (!instant || !timestamps.first) return undefined;
  const doubt = timestamps.dates.doubt();
  if (doubt?.isFatal) throw new Fault(doubt.cause, "Write it as in 2025-03-10.");
  return { ...instant, hasDate: timestamps.first.hasDate, hasZone: timestamps.first.hasZone };
}
