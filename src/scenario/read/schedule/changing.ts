/** Reads the keys that may use scheduled names: once for each different set of values that those names take. */

import { ScenarioError } from "../../error.js";
import { denoise, evaluate, type Formula } from "../../expression/formula.js";
import type { Expression } from "../../expression/parser.js";
import { isByClass } from "../../model/classes.js";
import type { ByClass } from "../../model/model.js";
import type { Entry } from "../entry.js";

/** A value for each interval, or just one if it is the same in all. Equal values are one object. */
export type Series<Value> = readonly Value[];

/** The series of a key. `read` gives its value as if the scheduled names were plain parameters. */
export function readSeries<Value>(entry: Entry, read: (entry: Entry) => Value): Series<Value> {
  const { reading } = entry;
  const { grid, interval: outer, scope } = reading;
  if (Array.isArray(entry.value))
    entry.fail(
      "must be a number or an expression, but is a list",
      "For a value that changes over time, write a name here, and its list under schedule, as in schedule: { step: 30min, values: { NAME: [4, 9, 6] } }. For a separate run with each value, use sweep.",
    );
  if (!grid) return [read(entry)];
  const used = new Map<string, Float64Array>();
  const parsed = new Map<string, Expression>();
  // A warning that holds a number would otherwise come once for each interval.
  let warnedAt: number | undefined;
  const readAt = (index: number): Value => {
    reading.interval = { index, used, parsed };
    try {
      return read(entry);
    } catch (error) {
      if (!(error instanceof ScenarioError) || used.size === 0 || (index === 0 && isElsewhere(error, entry)))
        throw error;
      const values = [...used].map(([name, own]) => `${name} = ${own[index]}`).join(" and ");
      throw inRow(error, entry, index, `, where ${values}`);
    }
  };
  reading.scope = {
    ...scope,
    warn(message) {
      warnedAt ??= reading.interval?.index;
      if (warnedAt === reading.interval?.index) scope.warn(message);
    },
  };
  try {
    const first = readAt(0);
    if (used.size === 0) return [first];
    const columns = [...used.values()];
    const keyAt = (index: number): unknown =>
      columns.length === 1 ? columns[0][index] : columns.map((own) => own[index]).join();
    const byResult = new Map<unknown, Value>();
    return distinct(grid.durations.length, keyAt, (index) => {
      const value = readAt(index);
      return typeof value === "object" ? remembered(byResult, JSON.stringify(value), () => value) : value;
    });
  } finally {
    [reading.interval, reading.scope] = [outer, scope];
  }
}

/** Whether the mistake lies in a parameter that the key uses, and so has been placed already. */
function isElsewhere({ problems }: ScenarioError, { path }: Entry): boolean {
  return problems.some(({ key }) => !key?.startsWith(path.join(".")));
}

/** `error`, with the row of the schedule in which it arose. */
function inRow({ problems }: ScenarioError, { reading }: Entry, index: number, detail = ""): ScenarioError {
  const table = reading.scheduleFile ? `${reading.scheduleFile.name} below the header` : "the schedule";
  const place = ` (in row ${index + 1} of ${table}, at ${reading.grid?.labelOf(index)}${detail})`;
  return new ScenarioError(problems.map((problem) => ({ ...problem, cause: problem.cause + place })));
}

export function atRow<Value>(entry: Entry, index: number, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof ScenarioError ? inRow(error, entry, index) : error;
  }
}

function remembered<Value>(known: Map<unknown, Value>, key: unknown, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}

/** Makes a value once for each different key. */
function distinct<Value>(
  length: number,
  keyAt: (index: number) => unknown,
  make: (index: number) => Value,
): Series<Value> {
  const known = new Map<unknown, Value>();
  const values = Array.from({ length }, (_, index) => remembered(known, keyAt(index), () => make(index)));
  return values.every((value) => value === values[0]) ? [values[0]] : values;
}

/** The intervals in which the values of a key are checked at length. The simulator checks the rest as it meets them. */
const MOST_CHECKED = 100;

/** Gives a function that runs a check on the value of a key or, if it has a series, on a sample of its values. */
export function checker<Value>(
  entry: Entry,
  value: Value,
  series: readonly Value[] | undefined,
): <Result>(check: (value: Value) => Result) => Result[] {
  if (!series) return (check) => [check(value)];
  const firstRows = new Map<Value, number>();
  for (const [row, own] of series.entries()) if (!firstRows.has(own)) firstRows.set(own, row);
  const sample = [...firstRows].filter(
    ([own], index) => own === value || index % Math.ceil(firstRows.size / MOST_CHECKED) === 0,
  );
  return (check) => sample.map(([own, row]) => atRow(entry, row, () => check(own)));
}

/** A key's own value, which stands for the whole schedule, and its values by interval if they differ. */
export interface Changing<Value> {
  readonly value: Value;
  readonly series?: readonly Value[];
}

/** `standing` chooses the value that stands for a series. */
export function changing<Value>(series: Series<Value>, standing: (series: Series<Value>) => Value): Changing<Value> {
  return series.length === 1 ? { value: series[0] } : { value: standing(series), series };
}

/** Like `changing`, for a key that may have a series for each class. */
export function changingByClass<Value>(
  given: Series<Value> | ByClass<Series<Value>>,
  standing: (series: Series<Value>) => Value,
): Changing<Value | ByClass<Value>> {
  if (!isByClass<Series<Value>>(given)) return changing(given, standing);
  const all = given.byClass;
  const value = { dist: "by-class", byClass: all.map((own) => changing(own, standing).value) } as const;
  const varying = all.filter((own) => own.length > 1);
  if (varying.length === 0) return { value };
  const numbers = new Map<unknown, number>();
  const series = distinct(
    varying[0].length,
    (index) => varying.map((own) => remembered(numbers, own[index], () => numbers.size)).join(),
    (index) => ({ ...value, byClass: all.map((own) => own[own.length > 1 ? index : 0]) }),
  );
  return { value, series };
}

type ValueOf<Key> = Key extends Changing<infer Value> ? Value : undefined;

/** These keys of a part of the model, with `scheduled` if any of them changes. */
export function withScheduled<Keys extends Record<string, Changing<unknown> | undefined>>(
  keys: Keys,
): { [Key in keyof Keys]: ValueOf<Keys[Key]> } {
  const given = Object.entries(keys).flatMap(([key, own]) => (own ? [{ key, ...own }] : []));
  const scheduled = given.flatMap(({ key, series }) => (series ? [[key, series]] : []));
  return Object.fromEntries([
    ...given.map(({ key, value }) => [key, value]),
    ...(scheduled.length > 0 ? [["scheduled", Object.fromEntries(scheduled)]] : []),
  ]);
}

/** The average over time of a series. */
export function averageOf({ reading }: Entry, series: ArrayLike<number>): number {
  const durations = reading.grid?.durations ?? [];
  let [area, span] = [0, 0];
  // Summing the differences keeps a constant exact.
  for (let index = 1; index < series.length; index++) area += (series[index] - series[0]) * durations[index];
  for (const duration of durations) span += duration;
  return area === 0 ? series[0] : denoise(series[0] + area / span);
}

/** Formulas in `system` are compared where `present` customers are. */
export function largest<Value extends Formula>(series: Series<Value>, present = 1): Value {
  const size = (formula: Formula): number => evaluate(formula, () => present);
  return series.reduce((best, one) => (size(one) > size(best) ? one : best));
}

/** The average over time of numbers. Of formulas in `system`, the one that lets the most into an empty system. */
export function usual(entry: Entry): (series: Series<Formula>) => Formula {
  return (series) =>
    series.every((one) => typeof one === "number") ? averageOf(entry, series as number[]) : largest(series, 0);
}
