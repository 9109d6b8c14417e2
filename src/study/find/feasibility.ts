/** Whether a point meets the targets, and which of two points is the better answer. */

import type { MeasureResult, Point, TargetResult } from "../../result.js";
import type { Condition, Goal } from "../../scenario/design/goal.js";
import type { Instance } from "../../scenario/design/instance.js";
import { Fault, ScenarioError } from "../../scenario/error.js";
import { type Formula, variablesOf } from "../../scenario/expression/formula.js";
import type { Expression } from "../../scenario/expression/parser.js";
import type { Model } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";
import { toDigits } from "../../scenario/to-digits.js";
import { applyOperator, finiteOrNull, type IntervalValue, intervalOf, readingOf } from "./interval-arithmetic.js";

/** Exact sides within this relative distance count as equal, so that a computed 0.8 meets a target of 0.8. */
const TIE = 1e-12;
/** They count as equal only if their relative numerical error is at most this. */
const TIE_ACCURACY = 1e-8;
/** Objectives that agree to this many digits are equally good. */
const DIGITS = 11;

export function withFeasibility(point: Point, instance: Instance, goal: Goal): Point {
  if (!point.stable) return { ...point, feasible: point.error === "fault" ? null : false };
  const side = (expression: Expression): IntervalValue => intervalOf(instance.formula(expression), point);
  try {
    const targets = goal.conditions.map((condition) =>
      targetResult(condition, side(condition.left), side(condition.right)),
    );
    const met = targets.map((target) => target.met);
    const objective = instance.formula(goal.objective.expression);
    const isOpen =
      met.includes(null) || variablesOf(objective).some((name) => hasOnlyUnreliableFigure(point.measures[name]));
    const feasible = met.includes(false) ? false : isOpen ? null : true;
    return { ...point, feasible, objective: readingOf(intervalOf(objective, point)), targets };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { ...point, feasible: false, error: "bad-input", reason: `find: ${error.message}` };
  }
}

/** A point cannot be ranked by an objective whose only figure is unreliable. */
export function hasOnlyUnreliableFigure(measure: MeasureResult | undefined): boolean {
  return measure?.simulation?.reliable === false && measure.analytic?.kind !== "exact";
}

export function targetResult({ text, relation }: Condition, left: IntervalValue, right: IntervalValue): TargetResult {
  const [above, below] = [applyOperator("-", [left, right]), applyOperator("-", [right, left])];
  const found = relation === "=" ? applyOperator("min", [above, below]) : relation.startsWith(">") ? above : below;
  const scale = Math.max(Math.abs(left.value), Math.abs(right.value));
  const isTie =
    found.source === "exact" && Math.abs(found.value) <= TIE * scale && found.high - found.low <= TIE_ACCURACY * scale;
  const margin = isTie ? { ...found, value: 0, low: 0, high: 0 } : found;
  const holds = (value: number): boolean => (relation.endsWith("=") ? value >= 0 : value > 0);
  return {
    target: text,
    left: finiteOrNull(left.value),
    right: finiteOrNull(right.value),
    margin: readingOf(margin),
    met: holds(margin.low) ? true : holds(margin.high) ? null : false,
  };
}

/** Whether a simulation could change the point's place among the others. */
export function needsSimulation({ stable, feasible, objective, skipped }: Point): boolean {
  return stable && !skipped && (feasible === null || (feasible === true && objective?.source !== "exact"));
}

/**
 * Marks a point that was only solved, if it is undecided but its exact objective is worse than `limit`. Only networks
 * and schedules are skipped: for the other models, version 0.1 promised `feasible` at every point of a grid.
 */
export function skippedBeyond(limit: number, point: Point, instance: Instance, goal: Goal): Point {
  const isOpen = point.stable && point.run === null && point.feasible === null;
  if (!isOpen || instance.checked instanceof ScenarioError) return point;
  const maySkip = instance.model.kind === "network" || scheduleOf(instance.model) !== undefined;
  return maySkip && point.objective?.source === "exact" && costOf(point, goal) > limit
    ? { ...point, skipped: true }
    : point;
}

/** The cost of a point from its parameters alone. It is minus infinity if they do not give it. */
export function costAhead(instance: Instance, goal: Goal): number {
  if (instance.checked instanceof ScenarioError) return -Infinity;
  try {
    const formula = spelledOut(instance.formula(goal.objective.expression), instance.model);
    const objective = readingOf(intervalOf(formula, { measures: {}, parameters: instance.parameters }));
    return objective.source === "exact" ? costOf({ objective }, goal) : -Infinity;
  } catch (error) {
    if (error instanceof Fault) return -Infinity;
    throw error;
  }
}

/** With each derived measure replaced by its own formula. */
export function spelledOut(formula: Formula, model: Model): Formula {
  if (typeof formula === "number") return formula;
  if ("operands" in formula) return { ...formula, operands: formula.operands.map((own) => spelledOut(own, model)) };
  const measure = model.measures.find(({ name }) => name === formula.variable);
  return measure?.type === "derived" ? spelledOut(measure.formula, model) : formula;
}

/** The objective, with less being better. */
export function costOf({ objective }: Pick<Point, "objective">, { direction }: Goal): number {
  if (objective?.value == null) return Infinity;
  return toDigits(objective.value, DIGITS) * (direction === "minimise" ? 1 : -1);
}

/**
 * The slack of the tightest target: the lower end of its margin, relative to the size of its two sides.
 * It lies between -1 and 1, and is NaN for a point without figures.
 */
export function slackOf({ targets }: Point): number {
  const slacks = targets?.map(({ margin, left, right }) => {
    const least = margin.low ?? margin.value ?? margin.high ?? -1;
    return least === 0 ? 0 : least / Math.max(Math.abs(least), Math.abs(left ?? 0) + Math.abs(right ?? 0));
  });
  return slacks ? Math.min(1, ...slacks) : NaN;
}

/**
 * A key that sorts better points first, lexicographically. Feasible points are ordered by objective and then by slack.
 * The others follow in order of slack, and unstable ones in order of load, which leads a search towards feasible points.
 */
export function sortKeyOf(point: Point, goal: Goal): number[] {
  if (point.feasible) return [0, costOf(point, goal), -slackOf(point)];
  if (point.targets) return [1, -slackOf(point), costOf(point, goal)];
  return point.error ? [3] : [2, point.load ?? Infinity];
}

export function compareLexicographically(first: readonly number[], second: readonly number[]): number {
  const at = first.findIndex((entry, index) => entry !== second[index]);
  return at < 0 ? 0 : first[at] < second[at] ? -1 : 1;
}
