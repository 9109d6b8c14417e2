/** Follows the times of a log in the order of its rows, to find its ends and a clock that starts again. */
import { type Problem, quote } from "../../scenario/error.js";
import type { LogTime } from "../../scenario/model/trace.js";
import type { Place } from "../cells/dates.js";

interface Step extends Place {
  readonly size: number;
  readonly above: string;
}

/** Rows are in order, but for some restarts, if at most this share of their steps go the other way. */
const MOST_AGAINST = 0.25;

export class TimeOrder {
  /** The number of rows that are later than the row above, earlier, and at the same time. */
  rises = 0;
  falls = 0;
  ties = 0;
  earliest: LogTime = { text: "", line: 0, value: Infinity, offset: 0 };
  private readonly last = { text: "", line: 0, value: -Infinity, offset: 0 };
  /** The times of the three rows above, the nearest first. */
  previous = NaN;
  private second = NaN;
  private third = NaN;
  private cell = "";
  /** The offset from UTC of the row above. */
  offset = 0;
  /** The step to the row above, if it was longer than half the span of all times before it. */
  private leap?: Step;
  /** The largest such fall and rise that lasted: neither end of it is one stray row. */
  private readonly restarts: (Step | undefined)[] = [];

  get latest(): LogTime {
    return this.last;
  }

  get isSorted(): boolean {
    return this.rises === 0 || this.falls === 0;
  }

  /** Whether the rows go forward in time, with few exceptions. */
  get mostlyRises(): boolean {
    return this.falls <= MOST_AGAINST * (this.rises + this.falls);
  }

  add(value: number, offset: number, cell: string, line: number): void {
    const { previous, leap, last } = this;
    if (leap && Math.sign(value - this.third) === Math.sign(previous - this.second)) {
      const way = previous < this.second ? 0 : 1;
      if (leap.size > (this.restarts[way]?.size ?? 0)) this.restarts[way] = leap;
    }
    const size = Math.abs(value - previous);
    this.leap = 2 * size > last.value - this.earliest.value ? { size, cell, line, above: this.cell } : undefined;
    if (value > previous) this.rises++;
    else if (value < previous) this.falls++;
    else if (value === previous) this.ties++;
    if (value < this.earliest.value) this.earliest = { text: cell, line, value, offset };
    if (value >= last.value) {
      last.text = cell;
      last.line = line;
      last.value = value;
      last.offset = offset;
    }
    this.third = this.second;
    this.second = previous;
    this.previous = value;
    this.cell = cell;
    this.offset = offset;
  }

  /** The step against the order of the rows at which their clock seems to start again. */
  restart(): Problem | undefined {
    const mostlyFalls = this.rises <= MOST_AGAINST * (this.rises + this.falls);
    const step = this.mostlyRises ? this.restarts[0] : mostlyFalls ? this.restarts[1] : undefined;
    if (!step || step.size < 0.1 * (this.last.value - this.earliest.value)) return undefined;
    return {
      line: step.line,
      cause: `the clock seems to start again at ${quote(step.cell)}, after ${quote(step.above)}, so stretches of the log are laid over each other`,
    };
  }
}
