/** Turns rows that each stand for a number of arrivals into a row for each arrival, and the intervals that hold them. */

import { addUp } from "../../scenario/add-up.js";
import { Fault, type Problem, quote } from "../../scenario/error.js";
import type { CountRequest } from "../../scenario/model/log-rows.js";
import type { CountedIntervals } from "../../scenario/model/model.js";
import { countBelow } from "../../scenario/sorted.js";
import { clockIn, timestampText } from "../../scenario/text/clock.js";
import type { NumberCells } from "../table/number-cells.js";
import { sharedArray } from "./chunked-array.js";

/** The rows in order of time, which is in ticks. */
export interface CountedRows {
  readonly times: Float64Array;
  readonly counts: Float64Array;
  /** The times of all rows in order, with those that `from` and `to` leave out. */
  readonly allTimes: Float64Array;
  readonly ticksPerNanosecond: number;
  readonly mostArrivals: number;
}

export interface CountedArrivals {
  /** For each arrival: its row, and the start of its interval. */
  readonly rows: Uint32Array;
  readonly times: Float64Array;
  /** Absent if the arrivals of a row come together. */
  readonly intervals?: CountedIntervals;
  readonly warnings: Problem[];
}

/** A step that is longer than the usual one by this factor has skipped an interval. */
const SKIPS = 1.5;
/** An interval may be cut short by this factor, as by a change of the clocks or a short month. */
const CLIPS = 1.2;
const LEAST_RISES = 5;

export function countIn(cell: string, line: number, numbers: NumberCells): number {
  if (cell === "") throw new Fault("the count is missing", "Write 0 if nobody arrived, or remove the row.");
  const count = Number(numbers.plain(cell, line));
  // A cell such as 1,234 is read again once its mark is known.
  if (count >= 0 && (Number.isInteger(count) || (numbers.ambiguous.size > 0 && /[.,]\d{3}$/.test(cell)))) return count;
  throw notACount(cell, count);
}

/** The start of an interval that is labelled as in 08:00-08:30 or 6AM-7AM, as a time with seconds. */
export function startOfLabel(cell: string): string | undefined {
  // After seconds, -05:00 is a time zone.
  const [, from = "", to = ""] = /^(\d\d?(?::\d\d)?[ apm.]*?) ?(?:[-–—]|to) ?(\d.*)$/i.exec(cell) ?? [];
  const start = clockIn(from);
  return start === undefined || clockIn(to) === undefined ? undefined : timestampText(start).slice(11);
}

function notACount(cell: string, count: number): Fault {
  const remedy = count > 0 ? "Rates and averages belong in schedule.file." : "Correct it, or remove the row.";
  return new Fault(`${quote(cell)} is not a whole number of arrivals`, remedy);
}

/** Whether numbers in order of time look like the readings of a counter, which a restart may set back. */
export function isRunningTotal(values: ArrayLike<number>): boolean {
  let [rises, falls] = [0, 0];
  for (let row = 1; row < values.length; row++) {
    if (values[row] > values[row - 1]) rises++;
    else if (values[row] < values[row - 1]) falls += values[row] < values[row - 1] / 2 ? 1 : Infinity;
  }
  return rises >= LEAST_RISES && falls <= rises / 10;
}

/** Throws a `Fault` if the intervals cannot be told. */
export function countedArrivals(given: CountedRows, { interval, cumulative }: CountRequest): CountedArrivals {
  const warnings: Problem[] = [];
  const fractional = given.counts.find((count) => !Number.isInteger(count));
  if (fractional !== undefined) throw notACount(String(fractional), fractional);
  const { times, counts } = cumulative ? increasesOf(given, warnings) : given;
  const total = addUp(counts);
  if (total === 0) throw new Fault("the counts add up to no arrival at all", "Name the column of counts.");
  const asCounter = "If they are running totals, set arrivals.cumulative to true.";
  if (total > given.mostArrivals)
    throw new Fault(
      `the counts add up to ${total} arrivals, but a trace may have at most ${given.mostArrivals}`,
      `Replay a part with arrivals.from and arrivals.to. ${asCounter}`,
    );
  if (!cumulative && isRunningTotal(counts)) {
    const remedy = `${asCounter} If not, set it to false.`;
    if (cumulative === undefined) warnings.push({ cause: "the counts keep rising, as a counter does", remedy });
  }
  const arrivals = { rows: new Uint32Array(total), times: sharedArray(Float64Array, total), warnings };
  for (let [row, at] = [0, 0]; row < times.length; at += counts[row++]) {
    arrivals.rows.fill(row, at, at + counts[row]);
    arrivals.times.fill(times[row], at, at + counts[row]);
  }
  if (interval === 0) return arrivals;
  const starts = distinct(times);
  const sums = new Float64Array(starts.length);
  for (let [row, index] = [0, 0]; row < times.length; row++)
    sums[times[row] > starts[index] ? ++index : index] += counts[row];
  const all = distinct(given.allTimes);
  const ticks = typeof interval === "number" ? interval * given.ticksPerNanosecond : undefined;
  const lengths = lengthsOf(starts, all, ticks ?? (interval === "next" || cumulative ? "next" : undefined), warnings);
  return { ...arrivals, intervals: { starts, lengths, counts: sums } };
}

/** The arrivals since the reading before, at the time of that reading. */
function increasesOf({ times, counts }: CountedRows, warnings: Problem[]): Pick<CountedRows, "times" | "counts"> {
  if (distinct(times).length < times.length)
    throw new Fault("the counter has several readings at one time", "Choose one series with arrivals.where.");
  const falls = (row: number): boolean => counts[row] < counts[row - 1];
  if (counts.some((_, row) => falls(row)))
    warnings.push({
      cause: "the counter falls, and was taken to start again from 0 there",
      remedy: "If each row counts only its own interval, remove arrivals.cumulative.",
    });
  return {
    times: times.map((_, row) => times[Math.max(0, row - 1)]),
    counts: counts.map((count, row) => (row === 0 ? 0 : falls(row) ? count : count - counts[row - 1])),
  };
}

/** `given` is the key `interval`, in ticks. */
function lengthsOf(
  starts: Float64Array,
  all: Float64Array,
  given: number | "next" | undefined,
  warnings: Problem[],
): Float64Array {
  const steps = all.subarray(1).map((time, index) => time - all[index]);
  const sorted = steps.slice().sort();
  const [least, longest] = [sorted[0], sorted[sorted.length - 1]];
  if (typeof given === "number") {
    if (given > CLIPS * least)
      throw new Fault("arrivals.interval is longer than the time from one row to the next", "Shorten or remove it.");
    return starts.map((start) => Math.min(given, steps[countBelow(all, start)] ?? given));
  }
  if (steps.length === 0)
    throw new Fault(
      "all rows have the same time, so the length of their interval is unknown",
      "Set arrivals.interval, as in 5min.",
    );
  const usual = sorted.every((step) => isMultiple(step, least)) ? least : sorted[sorted.length >> 1];
  if (given === undefined && longest >= SKIPS * least) {
    const isOnGrid = usual === least;
    warnings.push({
      cause: `the rows are not evenly spaced, and ${isOnGrid ? "nobody was taken to arrive in the intervals that are missing" : "none was taken to last much longer than the median step"}`,
      remedy:
        "Set arrivals.interval to the length of every interval, to next if each lasts until the next row, or to 0 if the arrivals of a row come together.",
    });
  }
  const lengthOf = (step: number): number => (given === "next" || step < SKIPS * usual ? step : usual);
  return starts.map((start) => lengthOf(steps[Math.min(countBelow(all, start), steps.length - 1)]));
}

export function isMultiple(step: number, least: number): boolean {
  return Math.abs(step / least - Math.round(step / least)) < 1e-6;
}

function distinct(sorted: Float64Array): Float64Array {
  return sorted.filter((time, row) => time !== sorted[row - 1]);
}
