/** The columns of a log that hold durations or timestamps, as variables in the scenario's unit. */
import { type Dimension, dimensionsOf } from "../../expression/dimensions.js";
import type { Expression } from "../../expression/parser.js";
import { UNITS } from "../../expression/units.js";
import { type Log, sharedBuffer, type ValueKind, WRITTEN_ROWS } from "../../model/trace.js";
import { unitOfNumericStamp } from "../../text/duration.js";
import { isMapping } from "../../text/plain.js";
import type { Entry } from "../entry.js";
import { expressionsIn } from "../trace-columns.js";
import { warnOfUnitInHeading } from "./cell-format.js";

/** By the column of the log, and then by the unit and the column that it is measured from. All points share them. */
const converted = new WeakMap<Float64Array, Map<string, Float64Array>>();
const A_TIME: readonly Dimension[] = [{ power: 1, certain: true }];

/** `headings` gives the column of each name that the `serviceTimes` use. */
export function columnsInUnit(
  log: Log,
  headings: ReadonlyMap<string, string>,
  serviceTimes: readonly Entry[],
  file: Entry,
): Record<string, Float64Array> {
  const written = (name: string): Float64Array => log.columns.get(headings.get(name) ?? "") as Float64Array;
  const named = (kind: ValueKind): string[] =>
    [...headings].flatMap(([name, heading]) => (log.findings.kinds.get(heading) === kind ? [name] : []));
  const [numbers, durations, timestamps] = [named("number"), named("duration"), named("timestamp")];
  const uses = serviceTimes.flatMap((entry) => expressionsIn(entry.value).map((expression) => ({ entry, expression })));
  for (const { entry, expression } of uses) {
    if (weightOf(expression, timestamps) !== 0)
      entry.fail(
        `${timestamps.join(" and ")} ${timestamps.length > 1 ? "hold" : "holds"} timestamps, of which only a difference is a length of time`,
        "Subtract two such columns, as in ended - started.",
      );
    warnOfSecondUnit(entry, expression, [...durations, ...timestamps]);
    if (expression.type === "reference" && numbers.includes(expression.name) && !isMapping(entry.value))
      warnOfUnitInHeading(entry, headings.get(expression.name) ?? "", (unit) => `write ${expression.name} * 1${unit}`);
    const pair = differenceIn(expression) ?? [];
    const areAll = (names: readonly string[]): boolean => names.includes(pair[0]) && names.includes(pair[1]);
    if (areAll(numbers)) warnOfNumericStamps(entry, pair, written(pair[1]), log);
    if (areAll(durations) || areAll(timestamps)) checkOrder(entry, pair, pair.map(written), log, file);
  }
  const columns = Object.fromEntries([...headings.keys()].map((name) => [name, written(name)]));
  for (const names of [durations, timestamps]) {
    // Measured from one of the columns, a difference is exact. Otherwise ceil could make a whole slot of its noise.
    const base = uses.every(({ expression }) => weightOf(expression, names) === 0) ? names[0] : undefined;
    const { nanoseconds } = file.reading.scope;
    const key = JSON.stringify([nanoseconds, base && headings.get(base)]);
    for (const name of names) columns[name] = inUnit(written(name), base ? written(base) : undefined, nanoseconds, key);
  }
  return columns;
}

function inUnit(column: Float64Array, base: Float64Array | undefined, unit: number, key: string): Float64Array {
  const known = converted.get(column) ?? new Map<string, Float64Array>();
  const values = known.get(key) ?? new Float64Array(sharedBuffer(column.byteLength));
  if (!known.has(key))
    for (let row = 0; row < column.length; row++) values[row] = (column[row] - (base?.[row] ?? 0)) / unit;
  converted.set(column, known.set(key, values));
  return values;
}

/** By how much `expression` grows if each of `names` grows by 1, or NaN if that depends on their values. */
function weightOf(expression: Expression, names: readonly string[]): number {
  if (expression.type === "number") return 0;
  if (expression.type === "reference") {
    if (names.some((name) => expression.name === `max(${name})`)) return NaN;
    return Number(names.some((name) => expression.name === name || expression.name === `sum(${name})`));
  }
  const { operator, operands } = expression;
  const weights = operands.map((operand) => weightOf(operand, names));
  if (operator === "+") return weights[0] + weights[1];
  if (operator === "-") return weights[0] - weights[1];
  if (operator === "negate") return -weights[0];
  const common = operator === "min" || operator === "max" ? weights[0] : 0;
  return weights.every((weight) => weight === common) ? common : NaN;
}

/** The two names, if `expression` is one less the other. */
function differenceIn(expression: Expression): string[] | undefined {
  if (expression.type !== "operation" || expression.operator !== "-") return undefined;
  const names = expression.operands.flatMap((operand) => (operand.type === "reference" ? [operand.name] : []));
  return names.length === 2 ? names : undefined;
}

function checkOrder(entry: Entry, names: string[], [ends, starts]: Float64Array[], log: Log, file: Entry): void {
  const place = ends.findIndex((end, row) => end < starts[row]);
  if (place < 0) return;
  const row = WRITTEN_ROWS.get(log.times)?.[place] ?? place;
  entry.fail(
    `${names[0]} is before ${names[1]} in row ${row + 1} below the header of ${file.text()}`,
    "Correct the row. Times across midnight need their dates, and those across a change of the clocks need arrivals.timeZone.",
  );
}

function warnOfSecondUnit(entry: Entry, expression: Expression, timed: readonly string[]): void {
  if (timed.length === 0) return;
  const measureDimensions = ({ name }: { name: string }): readonly Dimension[] => (timed.includes(name) ? A_TIME : []);
  const dimensions = dimensionsOf(expression, { ...entry.reading.scope, measureDimensions });
  if (dimensions.some(({ power }) => power > 1))
    entry.warn(`the cells of ${timed.join(" and ")} have their own unit, so multiplying by a time counts it twice.`);
}

/** Numbers are in the scenario's unit, even where they are timestamps such as 1710237600500. */
function warnOfNumericStamps(entry: Entry, [end, start]: string[], starts: Float64Array, log: Log): void {
  const [first] = starts;
  const unit = unitOfNumericStamp(first);
  if (unit === "d" && !log.dated) return;
  if (unit === undefined || UNITS.get(unit) === entry.reading.scope.nanoseconds) return;
  entry.warn(
    `${end} and ${start} look like timestamps in ${unit}, but numbers are taken in the scenario's unit. If they are, write (${end} - ${start}) * 1${unit}.`,
  );
}
