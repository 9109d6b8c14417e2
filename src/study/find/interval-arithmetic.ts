/** Evaluates an expression over the intervals of a point's measures, by interval arithmetic (Moore, 1966). */
import type { MeasureResult, Point, Reading } from "../../result.js";
import { evaluate, type Formula, type Operator } from "../../scenario/expression/formula.js";
import { boundsIn } from "../result/analytic-side.js";

/** A `Reading` to compute with: NaN is no value, and an end may be infinite. */
export interface IntervalValue {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  readonly source: Reading["source"];
}

const UNKNOWN: IntervalValue = { value: NaN, low: -Infinity, high: Infinity, source: "none" };
const STRONGEST_FIRST: readonly Reading["source"][] = ["exact", "simulation", "bound", "none"];

export type Figures = Pick<Point, "measures" | "parameters">;

export function intervalOf(formula: Formula, point: Figures): IntervalValue {
  if (typeof formula === "number") return known(formula);
  if ("variable" in formula) {
    if (Object.hasOwn(point.measures, formula.variable)) return ofMeasure(point.measures[formula.variable]);
    const value = point.parameters[formula.variable];
    return typeof value === "number" ? known(value) : UNKNOWN;
  }
  return applyOperator(
    formula.operator,
    formula.operands.map((operand) => intervalOf(operand, point)),
  );
}

export function applyOperator(operator: Operator, operands: readonly IntervalValue[]): IntervalValue {
  const apply = (values: readonly number[]): number => evaluate({ operator, operands: values }, () => NaN);
  const source = STRONGEST_FIRST[Math.max(...operands.map((operand) => STRONGEST_FIRST.indexOf(operand.source)))];
  const value = apply(operands.map((operand) => operand.value));
  const extremes = extremeOperands(operator, operands).map(apply);
  if (extremes.length === 0 || extremes.some(Number.isNaN)) return { ...UNKNOWN, value, source };
  return { value, low: Math.min(...extremes), high: Math.max(...extremes), source };
}

/** Operands at which the operator takes its least and greatest values; none if it is unbounded. */
function extremeOperands(operator: Operator, operands: readonly IntervalValue[]): number[][] {
  const [first, second] = operands;
  const ends = ({ low, high }: IntervalValue): number[] => [low, high];
  if (operator === "min" || operator === "max")
    return [operands.map(({ low }) => low), operands.map(({ high }) => high)];
  if (operator === "sqrt" || operator === "log") return [[Math.max(0, first.low)], [first.high]];
  if (operator === "sin" || operator === "cos") {
    // Both turn only at multiples of a quarter of the period, and four of those in a row include every extreme.
    const turns = [0, 1, 2, 3].map((n) => ((Math.ceil(first.low / (Math.PI / 2)) + n) * Math.PI) / 2);
    return [...ends(first), ...turns.filter((turn) => turn < first.high)].map((angle) => [angle]);
  }
  if (!second) return ends(first).map((end) => [end]);
  if (operator === "/" && spansZero(second)) return [];
  if (operator === "^" && first.low < 0 && (second.low !== second.high || (second.low < 0 && spansZero(first))))
    return [];
  const bases = operator === "^" && spansZero(first) ? [...ends(first), 0] : ends(first);
  return bases.flatMap((base) => ends(second).map((other) => [base, other]));
}

function spansZero({ low, high }: IntervalValue): boolean {
  return low <= 0 && high >= 0;
}

export function known(value: number): IntervalValue {
  return { value, low: value, high: value, source: "exact" };
}

/** Approximations and unreliable intervals are ignored. Bounds are used, and narrow a simulated interval. */
function ofMeasure({ analytic, approximations, simulation, infinite }: MeasureResult): IntervalValue {
  if (infinite) return known(Infinity);
  if (analytic?.kind === "exact") {
    const { value, error = 0 } = analytic;
    return { value, low: value - error, high: value + error, source: "exact" };
  }
  const { low, high } = boundsIn(approximations);
  if (!simulation) return low > -Infinity || high < Infinity ? { value: NaN, low, high, source: "bound" } : UNKNOWN;
  const within = (value: number): number => Math.min(high, Math.max(low, value));
  if (simulation.reliable === false) return { value: within(simulation.estimate), low, high, source: "simulation" };
  return {
    value: within(simulation.estimate),
    low: within(simulation.low),
    high: within(simulation.high),
    source: "simulation",
  };
}

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

export function readingOf({ value, low, high, source }: IntervalValue): Reading {
  return { value: finiteOrNull(value), low: finiteOrNull(low), high: finiteOrNull(high), source };
}
