/** The differences between the measures of a point and those of its baseline. */
import type { Difference, MeasureResult, Result } from "../../result.js";
import {
  type DifferenceInterval,
  jackknifeCorrelation,
  pairedInterval,
  pairedQuantileInterval,
} from "../../statistics/difference.js";
import type { Estimator } from "../../statistics/estimator.js";
import { ROUNDING } from "../../statistics/estimators.js";
import { hasNoUpperEnd } from "../../statistics/hypothesis-test.js";
import { poolRatio } from "../../statistics/pooling.js";
import type { Run } from "../run.js";

/** A result, with the run that its estimates come from if it was simulated. */
export interface Studied {
  readonly result: Result;
  readonly run: Run | undefined;
}

/**
 * For each measure that both have. `points` is the number of points in the sweep that are compared with a baseline.
 * They share the chance, 1 - `confidence`, that any difference is called real by mistake (Bonferroni's correction).
 * Half of it goes to `delay.mean` and the named measures, so that the many others do not hide a difference in those.
 */
export function differencesOf(
  point: Studied,
  baseline: Studied,
  confidence: number,
  points: number,
): Record<string, Difference> {
  const { measures, named = [] } = point.result;
  const names = Object.keys(measures).filter((name) => Object.hasOwn(baseline.result.measures, name));
  const main = new Set(names.filter((name) => name === "delay.mean" || named.includes(name)));
  const isCopy = JSON.stringify(point.result.scenario) === JSON.stringify(baseline.result.scenario);
  return Object.fromEntries(
    names.flatMap((name) => {
      const tests = 2 * points * (main.has(name) ? main.size : names.length - main.size);
      const found = simulatedDifference(name, point, baseline, confidence, 1 - (1 - confidence) / tests);
      // The same scenario cannot differ even in an event that no run saw.
      const simulated = isCopy && found?.estimate === 0 ? { ...found, low: 0, high: 0 } : found;
      const exact = exactDifference(measures[name], baseline.result.measures[name]);
      const both = simulated && exact && { ...simulated, exact: exact.exact, real: exact.real };
      const difference = both ?? simulated ?? exact;
      return difference ? [[name, difference]] : [];
    }),
  );
}

/** An exact value that the simulation contradicts decides nothing. */
function exactDifference(...sides: MeasureResult[]): Difference | undefined {
  const [own, other] = sides.map(({ analytic, verdict, simulation }) =>
    analytic?.kind === "exact" && !(simulation && verdict === "disagrees") ? analytic : undefined,
  );
  if (!own || !other) return undefined;
  const error = (own.error ?? 0) + (other.error ?? 0);
  const real = exceeds(own.value, other.value, error);
  // Two methods give the same value with different rounding.
  const exact = real ? own.value - other.value : 0;
  return { estimate: exact, low: exact - error, high: exact + error, exact, real };
}

function simulatedDifference(
  name: string,
  point: Studied,
  baseline: Studied,
  confidence: number,
  level: number,
): Difference | undefined {
  const estimates = [point, baseline].map(({ result }) => result.measures[name].simulation);
  if (!point.run || !baseline.run || estimates.includes(null)) return undefined;
  const [own, other] = [point.run, baseline.run].map((run) => run.estimator(name) as Estimator);
  const [tail, otherTail] = [point.run, baseline.run].map((run) => tailAtQuantile(run, name));
  const intervalAt: DifferenceInterval =
    tail && otherTail
      ? pairedQuantileInterval(own, other, jackknifeCorrelation(tail, otherTail))
      : pairedInterval(own, other);
  const difference = { estimate: own.value - other.value, ...intervalAt(confidence) };
  if (!Number.isFinite(difference.low + difference.high)) return undefined;
  if (estimates.some((estimate) => estimate?.reliable === false))
    return { ...difference, reliable: false, real: false };
  const { low, high } = intervalAt(level);
  // A derived measure may fall as well as rise with an input that has no upper end.
  const mayRise = (it: Estimator): boolean => hasNoUpperEnd(it, level);
  const isOpen = (it: Estimator, against: Estimator): boolean =>
    mayRise(it) || (against.domain.low < 0 && mayRise(against));
  const excludesZero = (low > 0 && !isOpen(other, own)) || (high < 0 && !isOpen(own, other));
  return { ...difference, real: excludesZero && exceeds(own.value, other.value, 0) };
}

function exceeds(first: number, second: number, error: number): boolean {
  return Math.abs(first - second) > error + ROUNDING * Math.max(Math.abs(first), Math.abs(second));
}

/** The share of the values above a quantile, with each replication left out in turn. Undefined for other measures. */
function tailAtQuantile(run: Run, name: string): readonly number[] | undefined {
  const measure = run.measure(name);
  if (measure?.type !== "quantile") return undefined;
  const { value, adjustTail = (tail) => tail } = run.estimator(name) as Estimator;
  const ratios = run.tallies.map(({ quantities }) => {
    const { highs, weights, weight } = quantities[measure.quantity.key];
    return {
      numerator: weights.reduce((sum, own, bin) => sum + (highs[bin] > value ? own : 0), 0),
      denominator: weight,
    };
  });
  const tail = poolRatio(ratios);
  return tail ? adjustTail(tail).leaveOneOut : [0];
}
