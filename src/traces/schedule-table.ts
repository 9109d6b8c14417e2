/** Reads the file of a schedule: a table, with the times of its rows if it has any. */

import { Fault } from "../scenario/error.js";
import type { RowTimes, ScheduleRequest, ScheduleTable } from "../scenario/model/schedule-table.js";
import type { DateOrder } from "../scenario/model/trace.js";
import { clockIn, SECONDS_A_DAY as DAY } from "../scenario/text/clock.js";
import { Timestamps } from "./cells/timestamps.js";
import { readTable } from "./table/index.js";

const DAY_OR_MONTH_FIRST: readonly DateOrder[] = ["dmy", "mdy"];
const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const WEEKDAY = /^(mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]?\s*/i;
const TIME_HEADING = /^(date|time|timestamp|interval|period|start)([ _]?(time|start))?$/i;
const RANGE = /^(.*?(?::\d\d|[ap]\.?m\.?))\s*(?:[-–—]|to)\s*(\d[^-]*)$/i;

export async function readScheduleTable(path: string, request: ScheduleRequest): Promise<ScheduleTable> {
  const table = await readTable(path, request);
  const { rows } = table;
  const [top = []] = rows;
  // Numbers may come first, and the day may have a column of its own.
  const headed = table.header.findIndex((heading) => TIME_HEADING.test(heading));
  const first = Number.isNaN(Number(top[0])) ? 0 : Math.max(1, headed);
  const hasTwo = !top[first]?.includes(":") && clockIn((top[first + 1] ?? "").replace(RANGE, "$1")) !== undefined;
  for (const columns of hasTwo ? [[first, first + 1], [first], [first + 1]] : [[first]]) {
    const cells = rows.map((row) => columns.map((column) => (row[column] ?? "").trim()).join(" "));
    const times = timesIn(cells, request.dateOrder);
    if (times) return { ...table, times: { ...times, columns } };
  }
  return table;
}

/** Of the two orders of day and month, that one is taken which gives the longer run of equal steps, or else the shorter step. */
function timesIn(cells: readonly string[], dateOrder?: DateOrder): Omit<RowTimes, "columns"> | undefined {
  const orders = dateOrder ? [dateOrder] : /^\d\d?[-/]\d\d?[-/]/.test(cells[0]) ? DAY_OR_MONTH_FIRST : [undefined];
  const firstStep = ({ starts }: Pick<RowTimes, "starts">): number => Math.abs(starts[1] - starts[0]);
  const [best, other] = orders
    .map((order) => readTimes(cells, order))
    .filter(({ starts }) => Number.isFinite(starts[0]))
    .sort((a, b) => evenRows(b.starts) - evenRows(a.starts) || firstStep(a) - firstStep(b));
  if (!best) return undefined;
  const isDaily = firstStep(best) === DAY;
  const spanOf = ({ starts }: typeof best): number => (starts.findLast(Number.isFinite) ?? NaN) - starts[0];
  const asYearFirst = !dateOrder && /^\d\d[-/.]\d\d[-/.]\d\d\b/.test(cells[0]) ? spanOf(readTimes(cells, "ymd")) : NaN;
  const mayBeYearFirst = asYearFirst > 0 && asYearFirst < spanOf(best);
  const readsBothWays = other?.starts.every((time, row) => Number.isNaN(time) === Number.isNaN(best.starts[row]));
  return { ...best, ambiguous: mayBeYearFirst || (isDaily && readsBothWays === true) };
}

function evenRows(starts: readonly number[]): number {
  const isEven = (start: number, row: number): boolean =>
    row === 0 || start - starts[row - 1] === starts[1] - starts[0];
  const odd = starts.findIndex((start, row) => !isEven(start, row));
  return odd < 0 ? starts.length : odd;
}

function readTimes(cells: readonly string[], order?: DateOrder): Pick<RowTimes, "starts" | "ends" | "dated"> {
  const timestamps = new Timestamps({ prefix: "schedule.", dateOrder: order });
  const [starts, ends]: number[][] = [[], []];
  const dated = /\d\D+\d+\D+\d/.test(cells[0]) && withinWeek(cells[0].replace(RANGE, "$1")) === undefined;
  // After a date, -05:00 is a time zone, unless it changes in each of the first rows.
  const firstEnds = cells.slice(0, 3).map((cell) => RANGE.exec(cell)?.[2]);
  const hasRanges = !dated || new Set(firstEnds).size === Math.max(2, firstEnds.length);
  for (const cell of cells) {
    const [, from = cell, to] = (hasRanges && RANGE.exec(cell)) || [];
    const start = dated ? secondsOf(from, timestamps) : atOrAfter(starts.at(-1), withinWeek(from));
    starts.push(start);
    const end = clockIn(to ?? "");
    ends.push(end === undefined ? NaN : atOrAfter(start + 1e-6, { seconds: end, period: DAY }));
  }
  return { starts, dated, ...(Number.isFinite(ends[0]) && { ends }) };
}

/** A time that comes round every day or, with a weekday, every week. */
interface Recurring {
  readonly seconds: number;
  readonly period: number;
}

function withinWeek(text: string): Recurring | undefined {
  const [word = "", day] = WEEKDAY.exec(text) ?? [];
  const clock = day && word === text ? 0 : clockIn(text.slice(word.length));
  if (clock === undefined) return undefined;
  if (!day) return { seconds: clock, period: DAY };
  return { seconds: WEEKDAYS.indexOf(day.slice(0, 3).toLowerCase()) * DAY + clock, period: 7 * DAY };
}

function atOrAfter(earliest: number | undefined, time?: Recurring): number {
  if (!time) return NaN;
  const { seconds, period } = time;
  return earliest === undefined ? seconds : seconds + period * Math.ceil((earliest - seconds) / period);
}

function secondsOf(cell: string, timestamps: Timestamps): number {
  try {
    const instant = timestamps.read(cell, 0);
    return instant ? instant.seconds + Number(`0.${instant.fraction}`) : NaN;
  } catch (error) {
    if (error instanceof Fault) return NaN;
    throw error;
  }
}
