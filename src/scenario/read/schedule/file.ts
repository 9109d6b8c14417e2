/**
 * Replaces `schedule.file` by the lists that it holds. The scenario of the model therefore names no file, and a worker on
 * another machine can read it again.
 */

import { namesWithin } from "../../design/keys.js";
import { Fault, gather, quote, ScenarioError } from "../../error.js";
import { VARIABLES } from "../../expression/fold.js";
import { denoise } from "../../expression/formula.js";
import { UNITS } from "../../expression/units.js";
import { LIMITS } from "../../limits.js";
import { CATALOGUE } from "../../measures/catalogue.js";
import type { RowTimes, ScheduleTable } from "../../model/schedule-table.js";
import { DATE_ORDERS } from "../../model/trace.js";
import { plainSpelling } from "../../suggest.js";
import { SECONDS_A_DAY } from "../../text/clock.js";
import { DURATION_FORMATS, type DurationFormat, durationIn } from "../../text/duration.js";
import { isMapping, type Mapping } from "../../text/plain.js";
import type { Entry } from "../entry.js";
import type { ScheduleFields } from "./grid.js";
import { startAt } from "./labels.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const SUMMARY = /^(grand )?(totals?|sum|average|mean):?$/i;

/** `row` counts from 0, below the header. */
type Refuse = (row: number, column: number, cause: string, remedy?: string) => never;

export function inlineFile(root: Entry, fields: ScheduleFields): void {
  const { reading } = root;
  const fileKeys = [fields.dateOrder, fields.durationFormat];
  if (!fields.file.present) {
    for (const key of fileKeys) key.forbid("applies only to a schedule that is read from a file");
    return;
  }
  const { format, ...request } = gather({
    file: () => fields.file.text(),
    dateOrder: () => fields.dateOrder.optional((order) => order.choice(DATE_ORDERS)),
    format: () => fields.durationFormat.optional((word) => word.choice(DURATION_FORMATS)),
  });
  const { file } = request;
  const table =
    reading.openSchedule?.(request) ?? fields.file.fail("no file can be opened here", "Give values instead.");
  const { header, rows } = table;
  if (rows.length === 0) fields.file.fail(`${file} has no row below its header`, "Give one row for each interval.");
  if (rows.length > LIMITS.intervals)
    fields.file.fail(`${file} has more than ${LIMITS.intervals} rows`, "Take longer steps, or a shorter span.");
  const refuse: Refuse = (row, column, cause, remedy) => {
    throw new ScenarioError([
      { file, cause: `${header[column]}, in row ${row + 1} below the header: ${cause}`, remedy },
    ]);
  };
  const columns = usedColumns(root, fields, table);
  const isFree = (column: number): boolean => ![...columns.values()].includes(column);
  const times = table.times?.columns.every(isFree) ? table.times : undefined;
  const named = times?.columns ?? (isFree(0) && !NUMBER.test(rows[0][0]) ? [0] : []);
  const labels = rows.map((cells) => named.map((column) => cells[column].trim()).join(" "));
  const summary = rows.findIndex(([first]) => SUMMARY.test(first.trim()));
  if (summary >= 0) refuse(summary, 0, `${quote(rows[summary][0])} is not an interval`, "Remove that row.");
  if (times) takeTimes(fields, times, labels, (row, ...text) => refuse(row, times.columns[0], ...text));
  if (named.length > 0) fields.labels.orElse(labels);
  const given = settleScalars(root, fields.values, columns);
  const lists = [...columns].flatMap(([name, column]) => {
    if (Object.hasOwn(given, name)) return [];
    const read = (cells: readonly string[], row: number): unknown => {
      try {
        return valueIn(cells[column].trim(), format);
      } catch (error) {
        if (error instanceof Fault) return refuse(row, column, error.message, error.remedy);
        throw error;
      }
    };
    return [[name, rows.map(read)]];
  });
  fields.values.replace({ ...Object.fromEntries(lists), ...given });
  if (columns.size === 0) fields.file.warn(`the scenario uses none of its columns: ${header.slice(0, 20).join(", ")}.`);
  // Without a list, nothing would tell the number of rows.
  if (lists.length === 0) fields.labels.orElse(rows.map((_, row) => String(row + 1)));
  for (const key of [fields.file, ...fileKeys]) key.remove();
  reading.scheduleFile ??= { name: file };
  reading.scope = { ...reading.scope, unusedColumns: header.filter((_, at) => isFree(at) && !named.includes(at)) };
}

/** The column of each name that the scenario uses. A heading may differ from the name in case, spaces and hyphens. */
function usedColumns(root: Entry, { file, values }: ScheduleFields, table: ScheduleTable): Map<string, number> {
  const { parameters, derived, arrivals, queue, server, stations } = root.value as Mapping;
  const own = [parameters, values.value].flatMap((section) => (isMapping(section) ? Object.keys(section) : []));
  // In calls / day, the word is a unit, though a forecast may well have a column of that name.
  const used = [
    ...namesWithin([parameters, values.value, arrivals, queue, server, stations]),
    ...namesWithin(derived).filter((name) => !CATALOGUE.has(name) && !Object.hasOwn(Object(derived), name)),
  ].filter((name) => !UNITS.has(name) && !VARIABLES.has(name));
  const columns = new Map<string, number>();
  for (const name of new Set([...own, ...used])) {
    const where = (fits: (heading: string) => boolean): number[] =>
      table.header.flatMap((heading, column) => (fits(heading.trim()) ? column : []));
    const exact = where((heading) => heading === name);
    const [column, second] = exact.length > 0 ? exact : where((text) => plainSpelling(text) === plainSpelling(name));
    if (second !== undefined) file.fail(`two columns of ${file.value} give ${name}`, "Rename or remove one of them.");
    if (column !== undefined && !(name === "time" && table.times?.columns.includes(column))) columns.set(name, column);
  }
  return columns;
}

/**
 * An override cannot know the columns of a file, so it sets a name under `values`, which wins over a column. Where there
 * is no such column, a single value is a plain parameter after all. Gives the rest of `values`.
 */
function settleScalars(root: Entry, values: Entry, columns: ReadonlyMap<string, number>): Mapping {
  for (const name of values.orElse({}).keys()) {
    const entry = values.child(name);
    if (columns.has(name) || typeof entry.value === "object" || namesWithin(entry.value).includes("time")) continue;
    root.child("parameters").orElse({}).child(name).replace(entry.value);
    entry.remove();
  }
  return values.value as Mapping;
}

/** A number, or an expression for a percentage or a duration. */
function valueIn(cell: string, format?: DurationFormat): number | string {
  if (NUMBER.test(cell)) return Number(cell);
  if (cell === "") throw new Fault("the cell is blank", "Fill it in. For none, write 0.");
  const [, digits, unit] = /^(.*?)\s?(%|\/\p{L}+)$/u.exec(cell) ?? [];
  // Three digits after a comma may as well be thousands.
  const number = digits?.replace(/,(?!\d{3}$)/, ".");
  if (unit && NUMBER.test(number) && (unit === "%" || UNITS.has(unit.slice(1)))) return number + unit;
  const nanoseconds = durationIn(cell, { format, key: "schedule.durationFormat" });
  if (nanoseconds !== undefined) return `${denoise(nanoseconds / 1e9)}s`;
  throw new Fault(`${quote(cell)} is not a number`, "Write it as in 12, 0.5, 15%, 40/h, 3min or 00:03:20.");
}

/** Checks that each row begins where the one above ends, and fills in `step` and `start`. */
function takeTimes(
  { step, start, file }: ScheduleFields,
  times: RowTimes,
  labels: readonly string[],
  refuse: (row: number, cause: string, remedy?: string) => never,
): void {
  const { starts, ends, dated } = times;
  const unreadable = starts.findIndex(Number.isNaN);
  if (unreadable >= 0) {
    const cause = labels[unreadable].trim() === "" ? "the time is blank" : `${quote(labels[unreadable])} is not a time`;
    refuse(unreadable, cause, `Write it as the first is written, ${quote(labels[0])}, or remove the row.`);
  }
  const between = (from: number, to: number): number => Number((to - from).toFixed(6));
  const gaps = starts.slice(1).map((time, row) => between(starts[row], time));
  // A range may name its last minute or second, as in 08:00-08:29.
  const short = ends ? ([1, 60].find((size) => between(ends[0], starts[1]) === size) ?? 0) : 0;
  const shortest = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  const steps = starts.map((time, row) => (ends ? between(time, ends[row]) + short : shortest));
  const fault = (row: number, verb: string, remedy: string): never =>
    refuse(row + 1, `${quote(labels[row + 1])} ${verb} ${quote(labels[row])}`, remedy);
  // Times of day that go back are read as those of the next day.
  const goesBack = (gap: number): boolean => gap <= 0 || (!dated && gap > SECONDS_A_DAY / 2 && gap < SECONDS_A_DAY);
  const back = gaps.findIndex((gap, row) => goesBack(gap) && !(ends && gap === steps[row]));
  if (back >= 0 && !Array.isArray(step.value))
    fault(back, "does not follow on from", "Give each interval one row, in order, with none left out.");
  const odd = gaps.findIndex((gap, row) => gap !== steps[row]);
  if (odd >= 0 && !Array.isArray(step.value))
    fault(
      odd,
      gaps[odd] > steps[odd] ? "leaves a gap after" : "overlaps",
      "Give a row for every interval, with 0 where nobody arrives. For intervals of unequal length, give schedule.step as a list.",
    );
  if (times.ambiguous && !step.present)
    file.fail(
      `${quote(labels[1])} may be a day or a month after ${quote(labels[0])}`,
      "Set schedule.dateOrder to dmy or mdy.",
    );
  start.orElse(startAt(starts[0], dated));
  if (steps[0] === Infinity) return;
  const lengths = steps.map((seconds) => denoise((seconds * 1e9) / step.reading.scope.nanoseconds));
  step.reading.scheduleFile = { name: file.text(), step: lengths[0] };
  step.orElse(steps.every((seconds) => seconds === steps[0]) ? lengths[0] : lengths);
}
