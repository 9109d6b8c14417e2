/** Reads `process: trace`, in any model: the times, from a list or a file, converted to the scenario's unit. */

import { gather, mapAll, quote } from "../error.js";
import { denoise } from "../expression/formula.js";
import { isTaken } from "../measures/catalogue.js";
import { classIndexer } from "../model/class-labels.js";
import type { TraceArrivals } from "../model/model.js";
import type { System } from "../model/system.js";
import { traceDuration, traceOf, traceRate, WRITTEN_ROWS } from "../model/trace.js";
import { ANY, POSITIVE } from "../range.js";
import { TRACE } from "../schema/arrivals.js";
import { suggestion } from "../suggest.js";
import { toDigits } from "../to-digits.js";
import { classNames } from "./classes.js";
import type { Alternatives, Entry, Fields } from "./entry.js";
import { readCellFormat } from "./files/cell-format.js";
import { warnOfFile } from "./files/file-warnings.js";
import { ROW_KEYS, readRowKeys } from "./files/row-keys.js";
import { LATEST_START, readTimeColumns, readTimeUnit, timeAxis } from "./files/time-axis.js";
import { columnsInUnit } from "./files/timed-columns.js";
import { summaryOf } from "./files/trace-summary.js";
import { checkLength } from "./matrix.js";
import { checkName } from "./names.js";
import { isFreeName, namesIn } from "./trace-columns.js";

type Keys = Fields<typeof TRACE>;

/** The finest resolution of listed times, in ticks per unit. */
const MOST_TICKS = 1e9;

/** `serviceTimes` are the keys that may use columns; only those that they name are loaded. */
export function readTrace(
  entry: Entry,
  others: Alternatives,
  serviceTimes: readonly Entry[] = [],
  schema = TRACE,
): TraceArrivals {
  const keys = entry.fields(schema, others);
  if (keys.file.present === keys.times.present) {
    entry.fail("a trace takes either file or times", "Give one, such as file: requests.csv or times: [0, 1, 2, 10].");
  }
  if (keys.columns.present) for (const name of keys.columns.keys()) checkName(keys.columns.child(name), name);
  const names = namesInColumn(entry, keys);
  if (keys.file.present && entry.reading.trace) return entry.reading.trace;
  const trace = keys.times.present ? readListed(keys, names) : readFile(entry, keys, serviceTimes, names);
  warnOfRounding(trace, keys.times.present ? keys.times : keys.file);
  if (!keys.rate.present) return trace;
  const rate = keys.rate.as("rate").number(POSITIVE);
  if (traceDuration(trace) === 0)
    keys.rate.fail("cannot be set, since all arrivals of the trace are at one time", "Remove it.");
  const faster = rate / traceRate(trace);
  return { ...trace, start: denoise(trace.start / faster), ticksPerUnit: denoise(trace.ticksPerUnit * faster) };
}

/** The names of the classes, if the rows give them. */
function namesInColumn(entry: Entry, keys: Keys): string[] | undefined {
  if (Array.isArray(keys.classes.value)) {
    if (!keys.class.present)
      keys.classes.fail("a list of names needs arrivals.class", "Name the column that holds them, or give shares.");
    return classNames(entry);
  }
  return keys.class.forbid("needs the classes as a list of names", "Write, for example, classes: [high, low].");
}

/** The class of each listed time, in the order of the list. */
function readListedClasses(keys: Keys, names: readonly string[], count: number): number[] {
  let column = keys.class;
  if (!Array.isArray(column.value)) {
    const [name, given] = [column.text(), keys.columns.present ? keys.columns.keys() : []];
    if (!given.includes(name))
      column.fail(`arrivals.columns has no column ${quote(name)}`, "Add it, or list the class of each time here.");
    column = keys.columns.child(name);
  }
  const indexOf = classIndexer(names);
  const classes = column.list((cell) => cell.locateFaults(() => indexOf(cell.text())));
  checkLength(column, classes, count, "times");
  return classes;
}

function readListed(keys: Keys, names?: readonly string[]): TraceArrivals {
  mapAll(
    [
      keys.sheet,
      keys.time,
      keys.timeUnit,
      keys.dateOrder,
      keys.timeZone,
      keys.durationFormat,
      keys.decimal,
      ...ROW_KEYS.map((key) => keys[key]),
    ],
    (key) => key.forbid("applies only to a trace that is read from a file"),
  );
  const listed = keys.times.as("time").list((item) => {
    const time = item.number(ANY);
    return typeof item.value === "number" && losesTicks(item.value) ? item.value : time;
  });
  const rows = listed.map((_, row) => row).sort((a, b) => listed[a] - listed[b]);
  const ticksPerUnit =
    [1, 1e3, 1e6].find((ticks) => listed.every((time) => Number.isInteger(ticksPast(time, ticks)))) ?? MOST_TICKS;
  const first = listed[rows[0]];
  const origin = Math.floor(first);
  const lead = ticksPast(first, ticksPerUnit);
  const inTicks = (time: number): number =>
    (Math.trunc(time) - Math.trunc(first)) * ticksPerUnit + (ticksPast(time, ticksPerUnit) - lead);
  const classes = names && readListedClasses(keys, names, listed.length);
  const variables = keys.columns.present ? keys.columns.keys().filter((name) => name !== keys.class.value) : [];
  const columns = mapAll(variables, (name) => {
    const values = keys.columns.child(name).as("any").numbers(ANY);
    checkLength(keys.columns.child(name), values, listed.length, "times");
    return [name, Float64Array.from(rows, (row) => values[row])];
  });
  const times = Float64Array.from(rows, (row) => inTicks(listed[row]));
  WRITTEN_ROWS.set(times, Uint32Array.from(rows));
  return {
    process: "trace",
    start: first >= 0 && first <= LATEST_START ? first : first - origin,
    ticksPerUnit,
    times,
    columns: Object.fromEntries(columns),
    header: [],
    ...(classes && { classes: Uint16Array.from(rows, (row) => classes[row]) }),
  };
}

/** Whether the digits that `denoise` takes for noise are worth a tick, as in 1000000000.0000001. */
function losesTicks(time: number): boolean {
  return Math.abs(denoise(time) - time) * MOST_TICKS >= 0.5;
}

/** The ticks past the last whole unit. Those of a time since 1970 are read from its decimals, as they were written. */
function ticksPast(time: number, ticksPerUnit: number): number {
  const whole = Math.trunc(time);
  const ticks = denoise(time * ticksPerUnit);
  if (Math.abs(time) < 1e9 && Math.abs(ticks) < 1e12 && !losesTicks(time)) return ticks - whole * ticksPerUnit;
  return Number(`${time < 0 ? "-" : ""}0.${String(time).split(".")[1] ?? 0}e${Math.log10(ticksPerUnit)}`);
}

/** Beyond the integers that a double holds exactly, a trace's times are rounded. That matters for a short gap. */
function warnOfRounding({ times, ticksPerUnit }: TraceArrivals, source: Entry): void {
  const step = Number.EPSILON * times[times.length - 1];
  if (step <= 2) return;
  const isRounded = (time: number, row: number): boolean =>
    time > Number.MAX_SAFE_INTEGER && time - times[row - 1] < 1e4 * step;
  if (!times.some(isRounded)) return;
  const error = toDigits(step / ticksPerUnit, 1);
  source.warn(
    `the times span more than 16 digits, so the shortest gaps may be off by ${error}. Replay a part of the trace, or round its times.`,
  );
}

function readFile(entry: Entry, keys: Keys, serviceTimes: readonly Entry[], names?: readonly string[]): TraceArrivals {
  const { openLog } = keys.file.reading;
  const aliases = keys.columns.present ? keys.columns.keys() : [];
  const used = namesIn(serviceTimes.map(({ value }) => value));
  const headingOf = (name: string): string => (aliases.includes(name) ? keys.columns.child(name).text() : name);
  const headings = new Map(used.filter((name) => isFreeName(name, keys.file)).map((name) => [name, headingOf(name)]));
  const { cells, rows, ...request } = gather({
    file: () => keys.file.text(),
    sheet: () => keys.sheet.optional((sheet) => sheet.text()),
    time: () => keys.time.optional(readTimeColumns),
    timeUnit: () => keys.timeUnit.optional(readTimeUnit),
    columns: () => [...new Set(headings.values())].sort(),
    classes: () => names && { column: headingOf(keys.class.text()), names },
    cells: () => readCellFormat(entry),
    rows: () => readRowKeys(keys, headingOf),
  });
  const log = openLog
    ? openLog({ ...request, ...cells, ...rows })
    : keys.file.fail("no file can be opened here", "Give times instead.");
  warnOfFile(entry, log.findings.warnings);
  // In a patience, a parameter wins over a column of its name.
  const inServices = namesIn(serviceTimes.flatMap(({ path, value }) => (path.at(-1) === "time" ? [value] : [])));
  const clash = inServices.find((name) => !isFreeName(name, keys.file) && log.header.includes(name));
  if (clash !== undefined && !aliases.some((alias) => keys.columns.child(alias).value === clash)) {
    const user = serviceTimes.find(({ value }) => namesIn(value).includes(clash));
    user?.fail(`${clash} is both a column and a parameter or variable`, renaming(clash));
  }
  for (const [name, heading] of headings) {
    if (log.columns.has(heading)) continue;
    if (aliases.includes(name))
      keys.columns.fail(`the file has no column ${quote(heading)}`, suggestion(heading, log.header), [name]);
    headings.delete(name);
  }
  const { times, header, classes, intervals } = log;
  const trace: TraceArrivals = {
    process: "trace",
    ...timeAxis(log, keys),
    times,
    header,
    columns: columnsInUnit(log, headings, serviceTimes, keys.file),
    ...(classes && { classes }),
    ...(intervals && { intervals }),
  };
  entry.reading.traceSummary = summaryOf(request.file, log, trace, entry.reading.scope.nanoseconds);
  return trace;
}

function renaming(name: string): string {
  return `Give the column another name, as in arrivals.columns: { other: ${name} }.`;
}

/** Checks the rules for a trace that involve keys outside `arrivals`. */
export function checkTrace(root: Entry, system: System): void {
  const trace = traceOf(system);
  if (!trace) return;
  root.child("observe").forbid("has no meaning for a trace, which is replayed as a whole");
  const derived = root.child("derived");
  for (const name of Object.keys(trace.columns)) {
    const clashes =
      isTaken(name, system) ||
      root.reading.scope.parameterNames.has(name) ||
      (derived.present && derived.keys().includes(name));
    if (clashes)
      root.child("arrivals").fail(`the column ${name} has the name of a measure or a parameter`, renaming(name));
  }
}
