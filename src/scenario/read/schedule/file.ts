/**
 * Replaces `schedule.file` by the lists that it holds. The scenario of the model therefore names no file, and a worker on
 * another machine can read it again.
 */

import { namesWithin } from "../../design/keys.js";
import { gather, mapAll, quote, ScenarioError } from "../../error.js";
import { VARIABLES } from "../../expression/fold.js";
import { denoise } from "../../expression/formula.js";
import { UNITS } from "../../expression/units.js";
import { keysOfColumns, type Settable } from "../../forecast/headings.js";
import { isExpression, PERCENT_AT_END, rowsIn } from "../../forecast/rows.js";
import { LABEL, type VariantTable } from "../../forecast/table.js";
import { CATALOGUE } from "../../measures/catalogue.js";
import type { RowTimes, ScheduleTable } from "../../model/schedule-table.js";
import { plainSpelling } from "../../suggest.js";
import { SECONDS_A_DAY } from "../../text/clock.js";
import { isMapping, type Mapping } from "../../text/plain.js";
import type { Entry } from "../entry.js";
import { readCellFormat } from "../files/cell-format.js";
import type { ScheduleFields } from "./grid.js";
import { startAt } from "./labels.js";

const FILE_KEYS = ["sheet", "columns", "splitBy", "decimal", "durationFormat", "dateOrder", "timeZone"] as const;
const SPLIT = " If each has a row for every kind of customer, give the heading of the kinds as schedule.splitBy.";

export function inlineFile(root: Entry, fields: ScheduleFields): void {
  if (!fields.file.present) {
    mapAll(FILE_KEYS, (key) => fields[key].forbid("applies only to a schedule that is read from a file"));
    return;
  }
  const { format, ...source } = gather({
    file: () => fields.file.text(),
    sheet: () => fields.sheet.optional((sheet) => sheet.text()),
    splitBy: () => fields.splitBy.optional((heading) => heading.text()),
    format: () => readCellFormat(root.child("schedule")),
  });
  const request = { ...source, ...format };
  const { file } = request;
  const whole =
    root.reading.openSchedule?.(request) ?? fields.file.fail("no file can be opened here", "Give values instead.");
  const settable = namesForColumns(root, fields.values, whole);
  const times = whole.times?.columns.some((column) => settable.spelling(whole.header[column]))
    ? undefined
    : whole.times;
  const table = times ? withLabelsFirst(whole, times.columns) : whole;
  const section = root.child("schedule");
  const keys = keysOfColumns(table, file, section, settable);
  const rows = rowsIn(table, file, section, settable);
  const refuse = (row: number, heading: string, cause: string, remedy?: string): never => {
    const place = ` (in row ${row + 1} below the header)`;
    throw new ScenarioError([{ file, line: table.lines[row], key: heading, cause: cause + place, remedy }]);
  };
  const labels = rows.map((row) => String(row[LABEL] ?? ""));
  root.reading.scheduleFile = { name: file };
  if (times) takeTimes(fields, times, labels, (row, ...text) => refuse(row, whole.header[times.columns[0]], ...text));
  if (keys.includes(LABEL)) fields.labels.orElse(labels);
  const given = settleScalars(root, fields.values, keys);
  const lists = keys.flatMap((name, column) => {
    if (name === undefined || name === LABEL || Object.hasOwn(given, name)) return [];
    const read = ({ [name]: value }: Mapping, row: number): unknown => {
      const [heading, cell] = [table.header[column], table.rows[row][column]];
      if (cell === "") refuse(row, heading, "the cell is blank", "Fill it in. For none, write 0.");
      if (typeof value === "number" || (typeof value === "string" && isExpression(value, settable.names))) return value;
      return refuse(
        row,
        heading,
        `${quote(cell)} is not a number`,
        "Write it as in 12, 0.5, 15%, 40/h, 3min or 00:03:20.",
      );
    };
    return [[name, rows.map(read)]];
  });
  fields.values.replace({ ...Object.fromEntries(lists), ...given });
  // Without a list, nothing would tell the number of rows.
  if (lists.length === 0) fields.labels.orElse(rows.map((_, row) => String(row + 1)));
  for (const key of ["file", ...FILE_KEYS] as const) fields[key].remove();
}

/** The names that the scenario defines or uses. A heading may differ from one in case, spaces, hyphens and underscores. */
function namesForColumns(root: Entry, values: Entry, { header, times }: ScheduleTable): Settable {
  const { parameters, derived, arrivals, queue, server, stations } = root.value as Mapping;
  const keysIn = (section: unknown): string[] => (isMapping(section) ? Object.keys(section) : []);
  // In calls / day, the word is a unit, though a forecast may well have a column of that name.
  const used = [
    ...namesWithin([parameters, values.value, arrivals, queue, server, stations]),
    ...(root.reading.wantedColumns ?? []),
    ...namesWithin(derived).filter((name) => !CATALOGUE.has(name) && !keysIn(derived).includes(name)),
  ].filter((name) => !UNITS.has(name) && !VARIABLES.has(name) && !(name === "time" && times));
  const all = [...new Set([...keysIn(parameters), ...keysIn(values.value), ...used])];
  const plainly = (heading: string): string | undefined =>
    all.includes(heading) ? heading : all.find((name) => plainSpelling(name) === plainSpelling(heading));
  const spelling = (heading: string): string | undefined => {
    const bare = plainly(heading.replace(PERCENT_AT_END, ""));
    return plainly(heading) ?? (header.some((other) => plainly(other) === bare) ? undefined : bare);
  };
  // Words such as pi, and the stations of a path, need no column, so no heading is taken for a misspelling of them.
  const words = ["pi", "time", "exit", "unlimited", ...keysIn(stations)];
  const names = all.filter((name) => !words.includes(name) || header.some((heading) => spelling(heading) === name));
  return { spelling, names, varied: keysIn(values.value) };
}

/** The table with `columns` joined into one, which names the rows. */
function withLabelsFirst({ header, rows, ...rest }: VariantTable, columns: readonly number[]): VariantTable {
  const others = (cells: readonly string[]): string[] => cells.filter((_, column) => !columns.includes(column));
  const labelOf = (cells: readonly string[]): string =>
    columns
      .map((column) => cells[column])
      .join(" ")
      .trim();
  return {
    header: [LABEL, ...others(header)],
    written: header,
    rows: rows.map((cells) => [labelOf(cells), ...others(cells)]),
    ...rest,
  };
}

/**
 * An override cannot know the columns of a file, so it sets a name under `values`, which wins over a column. Where there
 * is no such column, a single value is a plain parameter after all. Gives the rest of `values`.
 */
function settleScalars(root: Entry, values: Entry, columns: readonly (string | undefined)[]): Mapping {
  for (const name of values.orElse({}).keys()) {
    const entry = values.child(name);
    if (columns.includes(name) || typeof entry.value === "object" || namesWithin(entry.value).includes("time"))
      continue;
    root.child("parameters").orElse({}).child(name).replace(entry.value);
    entry.remove();
  }
  return values.value as Mapping;
}

/** Checks that each row begins where the one above ends, and fills in `step` and `start`. */
function takeTimes(
  { step, start, file, timeZone }: ScheduleFields,
  times: RowTimes,
  labels: readonly string[],
  refuse: (row: number, cause: string, remedy?: string) => never,
): void {
  const { ends, dated } = times;
  const starts = times.starts.slice(0, labels.length);
  const unreadable = starts.findIndex((time, row) => Number.isNaN(time + (ends?.[row] ?? 0)));
  if (unreadable >= 0) {
    const cause = labels[unreadable] === "" ? "the time is blank" : `${quote(labels[unreadable])} is not a time`;
    refuse(unreadable, cause, `Write it as the first is written, ${quote(labels[0])}, or remove the row.`);
  }
  const between = (from: number, to: number): number => Number((to - from).toFixed(6));
  const gaps = starts.slice(1).map((time, row) => between(starts[row], time));
  // A range may name its last minute or second, as in 08:00-08:29.
  const short = ends ? ([1, 60].find((size) => between(ends[0], starts[1]) === size) ?? 0) : 0;
  const shortest = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  const steps = starts.map((time, row) => (ends ? between(time, ends[row]) + short : shortest));
  const fault = (row: number, verb: string, remedy: string): never => {
    const mayBeSummerTime = dated && !timeZone.present && starts[row] % SECONDS_A_DAY < 4 * 3600;
    const zone = mayBeSummerTime ? " If the clocks change there, set schedule.timeZone, such as Europe/Berlin." : "";
    return refuse(row + 1, `${quote(labels[row + 1])} ${verb} ${quote(labels[row])}`, remedy + zone);
  };
  // Times of day that go back are read as those of the next day.
  const goesBack = (gap: number): boolean => gap <= 0 || (!dated && gap > SECONDS_A_DAY / 2 && gap < SECONDS_A_DAY);
  const back = gaps.findIndex((gap, row) => goesBack(gap) && !(ends && gap === steps[row]));
  if (back >= 0 && !Array.isArray(step.value))
    fault(
      back,
      "does not follow on from",
      `Give each interval one row, in order, with none left out.${new Set(labels).size <= labels.length / 2 ? SPLIT : ""}`,
    );
  const odd = gaps.findIndex((gap, row) => gap !== steps[row]);
  if (odd >= 0 && !Array.isArray(step.value))
    fault(
      odd,
      gaps[odd] > steps[odd] ? "leaves a gap after" : "overlaps",
      "Give a row for every interval, with 0 where nobody arrives. For intervals of unequal length, give schedule.step as a list.",
    );
  if (times.ambiguous && !step.present)
    file.fail(
      `the order of day, month and year in ${quote(labels[0])} is not clear`,
      "Set schedule.dateOrder to dmy, mdy or ymd.",
    );
  start.orElse(startAt(starts[0], dated));
  if (steps[0] === Infinity) return;
  const lengths = steps.map((seconds) => denoise((seconds * 1e9) / step.reading.scope.nanoseconds));
  step.reading.scheduleFile = { name: file.text(), step: lengths[0] };
  step.orElse(steps.every((seconds) => seconds === steps[0]) ? lengths[0] : lengths);
}
