/** What a point's figures say for certain about an expression, by interval arithmetic (Moore, 1966). */
import type { MeasureResult, Point, Reading } from "../../result.js";
import { evaluate, type Formula, type Operator } from "../../scenario/expression/formula.js";
import { boundsIn } from "../analytic-side.js";

/** A `Reading` to compute with: NaN is no value, and an end may be infinite. */
export interface Enclosure {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  readonly source: Reading["source"];
}

const UNKNOWN: Enclosure = { value: NaN, low: -Infinity, high: Infinity, source: "none" };
const STRONGEST_FIRST: readonly Reading["source"][] = ["exact", "simulation", "bound", "none"];

export function enclose(formula: Formula, point: Point): Enclosure {
  if (typeof formula === "number") return known(formula);
  if ("variable" in formula) {
    if (Object.hasOwn(point.measures, formula.variable)) return ofMeasure(point.measures[formula.variable]);
    const value = point.parameters[formula.variable];
    return typeof value === "number" ? known(value) : UNKNOWN;
  }
  return combine(
    formula.operator,
    formula.operands.map((operand) => enclose(operand, point)),
  );
}

export function combine(operator: Operator, operands: readonly Enclosure[]): Enclosure {
  const apply = (values: readonly number[]): number => evaluate({ operator, operands: values }, () => NaN);
  const source = STRONGEST_FIRST[Math.max(...operands.map((operand) => STRONGEST_FIRST.indexOf(operand.source)))];
  const value = apply(operands.map((operand) => operand.value));
  const extremes = candidates(operator, operands).map(apply);
  if (extremes.length === 0 || extremes.some(Number.isNaN)) return { ...UNKNOWN, value, source };
  return { value, low: Math.min(...extremes), high: Math.max(...extremes), source };
}

/** Operands at which the operator takes its least and greatest values; none if it is unbounded. */
function candidates(operator: Operator, operands: readonly Enclosure[]): number[][] {
  const [first, second] = operands;
  const ends = ({ low, high }: Enclosure): number[] => [low, high];
  if (operator === "min" || operator === "max")
    return [operands.map(({ low }) => low), operands.map(({ high }) => high)];
  if (operator === "sqrt" || operator === "log") return [[Math.max(0, first.low)], [first.high]];
  if (!second) return ends(first).map((end) => [end]);
  if (operator === "/" && spansZero(second)) return [];
  if (operator === "^" && first.low < 0 && (second.low !== second.high || (second.low < 0 && spansZero(first))))
    return [];
  const bases = operator === "^" && spansZero(first) ? [...ends(first), 0] : ends(first);
  return bases.flatMap((base) => ends(second).map((other) => [base, other]));
}

function spansZero({ low, high }: Enclosure): boolean {
  return low <= 0 && high >= 0;
}

function known(value: number): Enclosure {
  return { value, low: value, high: value, source: "exact" };
}

/** An approximation counts for nothing; a bound does. */
function ofMeasure({ analytic, approximations, simulation }: MeasureResult): Enclosure {
  if (analytic?.kind === "exact") {
    const { value, error = 0 } = analytic;
    return { value, low: value - error, high: value + error, source: "exact" };
  }
  const { low, high } = boundsIn(approximations);
  if (!simulation) return low > -Infinity || high < Infinity ? { value: NaN, low, high, source: "bound" } : UNKNOWN;
  const within = (value: number): number => Math.min(high, Math.max(low, value));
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

export function readingOf({ value, low, high, source }: Enclosure): Reading {
  return { value: finiteOrNull(value), low: finiteOrNull(low), high: finiteOrNull(high), source };
}
