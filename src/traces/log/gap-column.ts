import { Fault, quote } from "../../scenario/error.js";
import { denoise } from "../../scenario/expression/formula.js";
import { LIMITS } from "../../scenario/limits.js";
import type { CellFormat } from "../../scenario/model/trace.js";
import type { Doubt, Place } from "../cells/dates.js";
import { SharedTimeline, ValueCells } from "../cells/value-cells.js";
import type { NumberCells } from "../table/number-cells.js";
import { isAverageRow, isTotalRow } from "./headings.js";
import { Ticks } from "./ticks.js";
import { TimeOrder } from "./time-order.js";

const BILLION = 1e9;
const USE_TIME = "If they are the times of the arrivals, name the column in arrivals.time, and remove arrivals.gaps.";
/** Independent gaps are in order by chance in one of 60 files of this many rows. */
const LEAST_IN_ORDER = 5;

/** Adds up a column of the times between arrivals. Each row's gap comes before its arrival. */
export class GapColumn {
  readonly ticks = new Ticks();
  readonly order = new TimeOrder();
  private readonly cells: ValueCells;
  /** The order of the gaps themselves. */
  private readonly gaps = new TimeOrder();
  /** The sum in two parts, so that decimal gaps add up without rounding. */
  private whole = 0;
  private billionths = 0;
  private firstSkipped?: number;
  /** The first row that may be no arrival, and what it looks like. Unlike a time, a gap cannot tell that. */
  private stray?: Place & { likeness: string };

  constructor(format: CellFormat) {
    this.cells = new ValueCells(format, new SharedTimeline(format));
  }

  get numbers(): NumberCells {
    return this.cells.numbers;
  }

  /** Whether the times are in seconds, whatever the scenario's unit. */
  get dated(): boolean {
    return this.cells.kind === "duration";
  }

  /** `row` has all the cells of the line. */
  add(cell: string, line: number, row: readonly string[]): void {
    // The first arrival has no gap before it, and exports leave that cell empty.
    if (this.ticks.values.size > 0 || !/^(-?|n\/?a[nt]?|null)$/i.test(cell)) this.advance(cell, line);
    else if (cell === "-" && !/\d/.test(row.join())) this.stray = { cell, line, likeness: "a row of units" };
    if (isTotalRow(row) || isAverageRow(row)) this.stray ??= { cell: row[0], line, likeness: "a summary row" };
    const { whole, billionths } = this;
    const digits = Number.isInteger(billionths)
      ? String(billionths).padStart(9, "0")
      : billionths.toFixed(7).replace(".", "").padStart(16, "0");
    this.ticks.addParts(whole, digits);
    this.order.add(this.ticks.latest, 0, cell, line);
  }

  /** Time passes in a row that is left out, if it has a gap: a number that is not negative, or a duration. */
  skip(cell: string, line: number): void {
    if (!/^(\+?[.,]?|PT?)\d/i.test(cell)) return;
    this.advance(cell, line);
    this.firstSkipped ??= line;
  }

  doubts(): Doubt[] {
    const { gaps, firstSkipped, stray } = this;
    const doubts: Doubt[] = [];
    if (gaps.isSorted && gaps.rises + gaps.falls >= LEAST_IN_ORDER)
      doubts.push({ line: gaps.latest.line, cause: "the gaps are in order, as times are", remedy: USE_TIME });
    if (firstSkipped !== undefined) {
      const cause = "the gaps of the rows that arrivals.where leaves out still count as time";
      doubts.push({ line: firstSkipped, cause, remedy: "If each kind of row has gaps of its own, split the file." });
    }
    if (stray) {
      const cause = `${quote(stray.cell)} may begin ${stray.likeness}, but the row was taken as an arrival`;
      doubts.push({ line: stray.line, cause, remedy: "If it is none, remove the row." });
    }
    return doubts;
  }

  private advance(cell: string, line: number): void {
    const value = this.cells.read(cell, line);
    if (this.cells.kind === "timestamp") throw new Fault(`${quote(cell)} is a timestamp, not a gap`, USE_TIME);
    const gap = this.dated ? value / BILLION : value;
    if (gap < 0 || gap > LIMITS.magnitude)
      throw new Fault(
        `${quote(cell)} is ${gap < 0 ? "negative" : "too long"}, so it is no time between arrivals`,
        "Correct it. Gaps that were computed from times need those in order.",
      );
    this.gaps.add(gap, 0, cell, line);
    const whole = Math.floor(gap);
    const [part, rounded] = [(gap - whole) * BILLION, Math.round((gap - whole) * BILLION)];
    this.billionths += Math.abs(part - rounded) <= 2 * Number.EPSILON * gap * BILLION ? rounded : denoise(part);
    const carry = Number(this.billionths > BILLION - 1e-6);
    this.whole += whole + carry;
    this.billionths = Math.max(0, this.billionths - carry * BILLION);
  }
}
