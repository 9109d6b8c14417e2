/** Turns the solvers' answers into the values that a result shows and the hypotheses that a simulation tests. */
import type { Answer, Answers } from "../../analytic/solver.js";
import type { AnalyticValue } from "../../result.js";
import { evaluate, variablesOf } from "../../scenario/expression/formula.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Interval } from "../../statistics/estimator.js";
import { ROUNDING } from "../../statistics/estimators.js";
import type { Tails } from "../tails/heavy-tails.js";

/** The analytic side of one measure, as a result shows it. */
export interface AnalyticSide {
  readonly analytic: AnalyticValue | null;
  readonly approximations: readonly AnalyticValue[];
  /** The interval in which the exact value or the bounds put the true value, widened for rounding error. */
  readonly hypothesis?: Interval;
  /** Whether the solver found that the underlying quantity takes only one value. */
  readonly constant: boolean;
  readonly reason?: string;
  /** Whether the measure is known to be infinite. */
  readonly infinite?: true;
  /** The upper bound of a figure that is too small to resolve. */
  readonly atMost?: number;
}

/** The solvers' answers by measure name, with the derived measures worked out from them and from `scheduled` names. */
export function analyticSide(
  measures: readonly Measure[],
  answers: Answers["measures"],
  tails: Tails,
  scheduled: Readonly<Record<string, number>>,
): Map<string, AnalyticSide> {
  const side = new Map<string, AnalyticSide>();
  for (const measure of measures) {
    const divergence = tails.divergence(measure);
    // A solver reads a high moment from a tail that it truncates, so it may miss that the moment is infinite.
    if (
      divergence?.mayBeInfinite &&
      measure.type === "moment" &&
      measure.order > 2 &&
      !answers[measure.name].infinite
    ) {
      side.set(measure.name, unsolved(divergence.reason));
      continue;
    }
    const solved: AnalyticSide = divergence?.infinite
      ? { ...unsolved(divergence.reason), infinite: true }
      : measure.type === "derived"
        ? derive(measure, side, scheduled)
        : fromAnswer(answers[measure.name]);
    side.set(measure.name, solved);
  }
  return side;
}

/** Answers for a model that was not solved at all. */
export function noAnswers(measures: readonly Measure[], reason: string): Answers {
  return { measures: Object.fromEntries(measures.map(({ name }) => [name, { approximations: [], reason }])), laws: {} };
}

/** The tightest bound on each side; infinite where there is none. */
export function boundsIn(values: readonly AnalyticValue[]): Interval {
  const bounds = (kind: AnalyticValue["kind"]): number[] =>
    values.filter((entry) => entry.kind === kind).map(({ value }) => value);
  return { low: Math.max(...bounds("lower-bound")), high: Math.min(...bounds("upper-bound")) };
}

function unsolved(reason: string): AnalyticSide {
  return { analytic: null, approximations: [], constant: false, reason };
}

export function fromAnswer({
  exact,
  approximations: listed,
  reason,
  infinite,
  atMost,
  constant = false,
}: Answer): AnalyticSide {
  if (infinite && reason) return { ...unsolved(reason), infinite };
  const approximations = listed.map(({ value, kind, method, pole }) => ({
    value,
    kind,
    method,
    ...(pole && { pole }),
  }));
  const { low, high } = boundsIn(approximations);
  if (exact) {
    const { value, method, error } = exact;
    const hypothesis = withRounding({ low: value - error, high: value + error });
    return { analytic: { value, kind: "exact", method, error }, approximations, hypothesis, constant };
  }
  const best =
    approximations.find(({ kind, value }) => kind === "approximation" && value <= (atMost ?? Infinity)) ??
    approximations.find(({ value }) => value === high) ??
    approximations.find(({ value }) => value === low);
  const bounded = low > -Infinity || high < Infinity;
  return {
    analytic: best ?? null,
    approximations,
    hypothesis: bounded ? withRounding({ low, high }) : undefined,
    constant,
    reason,
    atMost,
  };
}

/** An input that is too small to resolve, such as the wait at ample servers, counts as 0 if the result hardly feels it. */
function derive(
  measure: Extract<Measure, { type: "derived" }>,
  side: ReadonlyMap<string, AnalyticSide>,
  scheduled: Readonly<Record<string, number>>,
): AnalyticSide {
  const plain = evaluated(measure, side, scheduled);
  if (plain.analytic?.kind === "exact") return plain;
  const withZeros = new Map<string, AnalyticSide>();
  for (const name of variablesOf(measure.formula)) {
    const own = side.get(name);
    if (own?.atMost)
      withZeros.set(name, { ...own, analytic: { value: 0, kind: "exact", method: "", error: own.atMost } });
    else if (own) withZeros.set(name, own);
  }
  const rounded = evaluated(measure, withZeros, scheduled);
  const { kind, value = 0, error = 0 } = rounded.analytic ?? {};
  return kind === "exact" && error < ROUNDING * Math.abs(value) ? rounded : plain;
}

function evaluated(
  { formula }: Extract<Measure, { type: "derived" }>,
  side: ReadonlyMap<string, AnalyticSide>,
  scheduled: Readonly<Record<string, number>>,
): AnalyticSide {
  const inputs = new Map<string, AnalyticValue>();
  for (const name of variablesOf(formula)) {
    if (Object.hasOwn(scheduled, name)) continue;
    const analytic = side.get(name)?.analytic;
    if (side.get(name)?.infinite) return unsolved(`it uses ${name}, which is infinite`);
    if (!analytic) return unsolved(`it uses ${name}, which has no analytic value`);
    inputs.set(name, analytic);
  }
  const at = (moved?: string, shift = 0): number =>
    evaluate(formula, (name) => (inputs.get(name)?.value ?? scheduled[name]) + (name === moved ? shift : 0));
  const value = at();
  if (!Number.isFinite(value)) return unsolved("its expression has no finite value");

  const inexact = [...inputs].find(([, { kind }]) => kind !== "exact");
  if (inexact) {
    const analytic: AnalyticValue = { value, kind: "approximation", method: "derived" };
    return {
      analytic,
      approximations: [analytic],
      constant: false,
      reason: `it uses ${inexact[0]}, which is not exact`,
    };
  }
  const effect = (slack: (input: AnalyticValue) => number): number => {
    let sum = 0;
    for (const [name, input] of inputs) {
      const changes = [at(name, slack(input)), at(name, -slack(input))].map((moved) => Math.abs(moved - value));
      sum += Math.max(0, ...changes.filter(Number.isFinite));
    }
    return sum;
  };
  const error = effect(({ error = 0 }) => error);
  const tolerance = effect(({ value, error = 0 }) => error + ROUNDING * Math.abs(value));
  return {
    analytic: { value, kind: "exact", method: "derived", error },
    approximations: [],
    hypothesis: withRounding({ low: value - tolerance, high: value + tolerance }),
    constant: [...inputs.keys()].every((name) => side.get(name)?.constant),
  };
}

function withRounding({ low, high }: Interval): Interval {
  return { low: low - ROUNDING * Math.abs(low), high: high + ROUNDING * Math.abs(high) };
}
