/** Reads the file of a schedule: a table, with the times of its rows if it has any. */

import { Fault } from "../scenario/error.js";
import type { VariantTable } from "../scenario/forecast/table.js";
import type { RowTimes, ScheduleRequest, ScheduleTable } from "../scenario/model/schedule-table.js";
import type { CellFormat, DateOrder } from "../scenario/model/trace.js";
import { clockIn, SECONDS_A_DAY as DAY } from "../scenario/text/clock.js";
import { DISORDER } from "./cells/local-clock.js";
import { compactStamp, dateText, isDateCell, SERIAL_DAYS, serialMilliseconds } from "./cells/numeric-dates.js";
import { type Instant, Timestamps } from "./cells/timestamps.js";
import { splitTable } from "./split-table.js";
import { readTable } from "./table/index.js";
import type { InputFile } from "./table/input-file.js";

type Reading = Pick<RowTimes, "starts" | "ends" | "dated">;

const DAY_OR_MONTH_FIRST: readonly DateOrder[] = ["dmy", "mdy"];
const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const WEEKDAY = /^(mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]?\s*/i;
const TIME_HEADING = /^(date|day|time|timestamp|interval|period|start)([ _]?(time|start))?$/i;
const RANGE = /^(.*?(?::\d\d|[ap]\.?m\.?))\s*(?:[-–—]|to)\s*(\d[^-]*)$/i;

export async function readScheduleTable(file: InputFile, request: ScheduleRequest): Promise<ScheduleTable> {
  const table = withTimes(await readTable(file, request), request);
  if (request.splitBy === undefined) return table;
  const { times, ...rest } = table;
  const intervals = times && { columns: times.columns, names: cellsIn(table, times.columns) };
  return withTimes(splitTable(rest, request.splitBy, intervals, request.file), request);
}

function withTimes(table: VariantTable, request: ScheduleRequest): ScheduleTable {
  for (const columns of timeColumnsIn(table)) {
    const times = timesIn(cellsIn(table, columns), request);
    if (times) return { ...table, times: { ...times, columns } };
  }
  return table;
}

/** The columns that may give the times, likeliest first: one, or a day and a time of day. */
function timeColumnsIn({ header, rows: [top = []] }: VariantTable): number[][] {
  const all = top.map((_, column) => column);
  const isHeaded = (column: number): boolean => TIME_HEADING.test(header[column]);
  const isNumber = (column: number): boolean => !Number.isNaN(Number(top[column]));
  // Without such a heading, the times stand before the figures, though perhaps after the numbers of the rows.
  const figures = all.find((column) => column > 0 && isNumber(column)) ?? all.length;
  const named = [...new Set([...all.slice(0, figures), ...all.filter(isHeaded)])];
  const isClock = (column: number): boolean => clockIn(top[column].replace(RANGE, "$1")) !== undefined;
  const isDuration = (column: number): boolean => !isHeaded(column) && /^0?0:(?!00:00)\d\d:/.test(top[column]);
  const day =
    named.find((column) => isDateCell(top[column], header[column])) ??
    named.find((column) => WEEKDAY.exec(top[column])?.[0] === top[column]);
  const timed = named.filter((column) => !isDuration(column) && (isClock(column) || top[column].includes(":")));
  return [
    ...timed.flatMap((column) => (day !== undefined && isClock(column) ? [[day, column], [column]] : [[column]])),
    ...named.filter((column) => isHeaded(column) || !isNumber(column)).map((column) => [column]),
  ];
}

/** The time of each row, as text. A day may be written only where it changes. */
function cellsIn({ header, rows }: VariantTable, [column, clock]: readonly number[]): string[] {
  const cells = rows.map((row) => row[column]);
  if (clock === undefined) {
    const isSerial = /date/i.test(header[column]) || cells.some((cell) => /\.\d{5}/.test(cell));
    return cells.map((cell) => numberAsTimestamp(cell, isSerial) ?? cell);
  }
  let day = "";
  return rows.map((row) => {
    day = dateText(row[column]) || day;
    return row[clock] && `${day} ${row[clock]}`;
  });
}

/** Reads a compact timestamp, seconds or milliseconds since 1970, and if `isSerial`, a spreadsheet's days. */
function numberAsTimestamp(cell: string, isSerial: boolean): string | undefined {
  const number = Number(cell);
  if (cell.length !== 10 && compactStamp(cell) === cell) return cell.replace(/(....)(..)(..)/, "$1-$2-$3 ").trim();
  const isDay = isSerial && number >= SERIAL_DAYS.from && number < SERIAL_DAYS.to;
  const milliseconds = isDay
    ? 1000 * Math.round(serialMilliseconds(number) / 1000)
    : [1000 * number, number].find((time) => time >= Date.UTC(2000, 0) && time < Date.UTC(2100, 0));
  return milliseconds === undefined ? undefined : new Date(milliseconds).toISOString().slice(0, isDay ? -1 : undefined);
}

/** Of the two orders of day and month, that one is taken which gives the longer run of equal steps, or else the shorter step. */
function timesIn(cells: readonly string[], format: CellFormat): Omit<RowTimes, "columns"> | undefined {
  const { dateOrder } = format;
  const inOrder = (order?: DateOrder): Reading => readTimes(cells, { ...format, dateOrder: order });
  const orders = dateOrder ? [dateOrder] : /^\d\d?[-/]\d\d?[-/]/.test(cells[0]) ? DAY_OR_MONTH_FIRST : [undefined];
  const firstStep = ({ starts }: Pick<RowTimes, "starts">): number => Math.abs(starts[1] - starts[0]);
  const [best, other] = orders
    .map(inOrder)
    .filter(({ starts }) => Number.isFinite(starts[0]))
    .sort((a, b) => evenRows(b.starts) - evenRows(a.starts) || firstStep(a) - firstStep(b));
  if (!best) return undefined;
  const isDaily = firstStep(best) === DAY;
  const spanOf = ({ starts }: typeof best): number => (starts.findLast(Number.isFinite) ?? NaN) - starts[0];
  const asYearFirst = !dateOrder && /^\d\d[-/.]\d\d[-/.]\d\d\b/.test(cells[0]) ? spanOf(inOrder("ymd")) : NaN;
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

function readTimes(cells: readonly string[], format: CellFormat): Reading {
  const timestamps = new Timestamps(format);
  const [starts, ends]: number[][] = [[], []];
  let offset: number | undefined;
  // With timeZone, all times are on the clock as it stood in the first row.
  const secondsOf = (cell: string): number => {
    const instant = instantIn(cell, timestamps, (starts.at(-1) ?? -Infinity) - (offset ?? 0) + DISORDER + 1);
    offset ??= format.timeZone ? instant?.offset : 0;
    return instant ? instant.seconds + (offset ?? 0) + Number(`0.${instant.fraction}`) : NaN;
  };
  const dated = /\d\D+\d+\D+\d/.test(cells[0]) && withinWeek(cells[0].replace(RANGE, "$1")) === undefined;
  // After a date, -05:00 is a time zone, unless it changes in each of the first rows.
  const firstEnds = cells.slice(0, 3).map((cell) => RANGE.exec(cell)?.[2]);
  const hasRanges = !dated || new Set(firstEnds).size === Math.max(2, firstEnds.length);
  for (const cell of cells) {
    const [, from = cell, to] = (hasRanges && RANGE.exec(cell)) || [];
    const start = dated ? secondsOf(from) : atOrAfter(starts.at(-1), withinWeek(from));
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

function instantIn(cell: string, timestamps: Timestamps, notBefore: number): Instant | undefined {
  try {
    return timestamps.read(cell, 0, notBefore);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
