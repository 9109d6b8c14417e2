/** The objective and the targets of a search at one point, in the units in which they were written. */
import type { ParameterUnits, Point, Reading, TargetResult } from "../result.js";
import { Fault } from "../scenario/error.js";
import { dimensionsOf } from "../scenario/expression/dimensions.js";
import { parseExpression, parseInequality } from "../scenario/expression/parser.js";
import { referencesIn, spell } from "../scenario/expression/references.js";
import { UNITS } from "../scenario/expression/units.js";
import { withUnits } from "../scenario/expression/written-units.js";
import { withMeasures } from "../scenario/measures/measure-scope.js";
import { boundText, significant } from "./digits.js";
import { INFINITE, MISSING, marked, plusMinus } from "./figures.js";
import { usesMeasure } from "./named.js";
import type { Cell } from "./text.js";
import { isUnreliable } from "./verdicts.js";

type Unit = ParameterUnits[string];

const PLAIN: Unit = { unit: "", size: 1 };

/** The unreliable estimates that an objective or a target rests on. An exact value is used where there is one. */
export function unreliableIn({ measures }: Point, expression: string): string[] {
  return Object.keys(measures).filter(
    (name) =>
      isUnreliable(measures[name]) && measures[name].analytic?.kind !== "exact" && usesMeasure(expression, name),
  );
}

function usesInfinite({ measures }: Point, expression: string): boolean {
  return Object.keys(measures).some((name) => measures[name].infinite && usesMeasure(expression, name));
}

export function objectiveCell(point: Point, objective: string): Cell {
  if (point.objective?.value == null) return { text: usesInfinite(point, objective) ? INFINITE : "unknown" };
  const { unit, size } = unitOf(point, [objective]);
  const { value, low, high, source } = point.objective;
  const text =
    source === "exact" || low === null || high === null
      ? significant(value / size)
      : plusMinus({ estimate: value / size, low: low / size, high: high / size });
  return markedFor(point, objective, text + unit);
}

/** The value of the target's measured side, and the least margin that its interval allows. */
export function targetCells(point: Point, index: number): { value: Cell; margin: Cell } {
  const found = point.targets?.[index];
  if (!found) return { value: { text: MISSING }, margin: { text: MISSING } };
  const { target, margin } = found;
  const measured = measuredSide(point, found);
  const unit = unitOf(point, sidesOf(target));
  const cell = (value: number | null, digits: number): Cell =>
    value === null ? { text: MISSING } : markedFor(point, target, inUnit(value, unit, digits));
  return {
    value: measured === null && usesInfinite(point, target) ? { text: INFINITE } : cell(measured, 5),
    margin: cell(margin.low, 3),
  };
}

/** `delay.p99 < 300ms: 133.5ms, met by 166ms (exact)`. */
export function targetLine(point: Point, found: TargetResult): string {
  const { target, margin, met } = found;
  const measured = measuredSide(point, found);
  const { value, low, high, source } = margin;
  const unit = unitOf(point, sidesOf(target));
  const unreliable = unreliableIn(point, target).length > 0;
  if (source === "none")
    return `${target}: undecided, since a measure in it ${unreliable ? "is unreliable" : "has no value"}`;
  if (value === null && usesInfinite(point, target))
    return `${target}: ${met === null ? "undecided" : met ? "met" : "missed"}, since a measure in it is infinite`;
  // An unreliable estimate decides nothing, so a target that has one and is decided was decided by a bound.
  if (value === null || (met !== null && (source === "bound" || unreliable))) {
    const least = boundText((met ? (low ?? 0) : -(high ?? 0)) / unit.size, 3, "lower") + unit.unit;
    const proof = `${met ? "met" : "missed"}, by at least ${least}`;
    return `${target}: ${met === null ? "undecided" : proof} (by a bound)`;
  }
  const half = halfWidthOf(margin, value);
  const error = half > 0 && half < Infinity && !unreliable ? ` ± ${inUnit(half, unit, 2)}` : "";
  const figure =
    measured === null ? "" : `${markedFor(point, target, inUnit(measured, unit, half === 0 ? 5 : 4) + error).text}, `;
  const outcome = met === null ? "undecided" : `${met ? "met" : "missed"} by ${inUnit(Math.abs(value), unit, 3)}`;
  const basis = source === "exact" ? "exact" : point.run?.exactReplay ? "in this replay" : "simulated";
  return `${target}: ${figure}${outcome} (${basis})`;
}

/** The value of the left side, unless only the right one uses a measure, as in `300ms >= delay.p99`. */
function measuredSide({ measures }: Point, { target, left, right }: TargetResult): number | null {
  const [inRight, inLeft] = sidesOf(target).map((side) =>
    Object.keys(measures).some((name) => usesMeasure(side, name)),
  );
  return inRight && !inLeft ? right : left;
}

/** The two sides of a target, the right one first, since it is usually the one with a unit. */
export function sidesOf(target: string): string[] {
  try {
    const { left, right } = parseInequality(target);
    return [right.text, left.text];
  } catch (error) {
    if (error instanceof Fault) return [];
    throw error;
  }
}

function halfWidthOf({ low, high, source }: Reading, value: number): number {
  return source === "exact" ? 0 : Math.max((high ?? Infinity) - value, value - (low ?? -Infinity));
}

function markedFor(point: Point, expression: string, text: string): Cell {
  return marked(text, unreliableIn(point, expression).length > 0 ? { reliable: false } : null);
}

function inUnit(value: number, { unit, size }: Unit, digits: number): string {
  return significant(value / size, digits) + unit;
}

/** The unit of the first expression that has one, if it suits them all. */
function unitOf(point: Point, expressions: readonly string[]): Unit {
  const { scenario, parameterUnits = {} } = point;
  // No parameter can have this name.
  const key = "the expression";
  const units = expressions.map((text) =>
    Object.hasOwn(parameterUnits, text)
      ? parameterUnits[text]
      : withUnits(scenario, { [key]: text }).parameterUnits?.[key],
  );
  return units.find((unit) => unit && expressions.every((text) => hasPower(point, text, powerOf(unit)))) ?? PLAIN;
}

function powerOf({ unit }: Unit): number {
  return unit === "%" ? 0 : unit.startsWith("/") ? -1 : 1;
}

/** Whether an expression has this power of time. A plain number or parameter may have any, but a measure may not. */
function hasPower({ scenario, parameters, parameterUnits = {} }: Point, text: string, power: number): boolean {
  if (Object.hasOwn(parameterUnits, text)) return powerOf(parameterUnits[text]) === power;
  const written = Object.entries(parameterUnits).filter(([, unit]) => powerOf(unit) !== 0);
  const dimensions = new Map(written.map(([name, unit]) => [name, [{ power: powerOf(unit), certain: true }]]));
  const parameterNames = new Set(Object.keys(parameters));
  const outer = { nanoseconds: NaN, parameterNames, dimensions, parameter: () => NaN, warn: () => {} };
  try {
    const expression = parseExpression(text);
    const found = dimensionsOf(expression, withMeasures(outer, scenario.derived));
    if (found.length > 0) return found.every((dimension) => dimension.power === power);
    const names = referencesIn(expression).map(spell);
    return power === 0 || names.every((name) => parameterNames.has(name) || UNITS.has(name));
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}
