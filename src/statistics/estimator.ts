/** Estimators over independent replications, and their confidence intervals by the jackknife. */
import { lazyBy } from "../numerics/lazy.js";
import { studentQuantile } from "../numerics/special/student.js";
import type { Pooled } from "./pooling.js";

export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** A figure pooled over independent replications, with all that is needed for its interval at any level. */
export interface Estimator extends Pooled {
  /** How far to widen an interval of `t` standard errors, for what the jackknife misses: skew and unseen events. */
  margin(t: number): Margin;
  /** The values that the figure can take at all. */
  readonly domain: Interval;
  /** For a figure that may well be 0: the precision of a smaller value is relative to this. */
  readonly leastMagnitude?: number;
  /** Too few events were seen for the variance between replications to be trusted. */
  readonly sparse: boolean;
  /** Why the interval is unreliable, if there is a more specific reason than that few events were seen. */
  readonly caveat?: string;
  /** The run says nothing about how much larger the figure may be; the upper margin is an extrapolation. */
  isOpenAbove?(t: number): boolean;
  /** The part of the half-width that falls as 1 / sqrt(run length). By default it is `t` standard errors. */
  samplingError?(t: number): number;
  /** With control variates: the variance of the plain estimate over that of this one. */
  readonly gain?: number;
  /** Of a quantile with control variates: what they do to the tails that it was read from. */
  adjustTail?(tail: Pooled): Pooled;
  /** The same kind of interval around other figures. Only an estimator that every replication informs has this. */
  around?(pooled: Pooled): Estimator;
}

export interface Margin {
  readonly below: number;
  readonly above: number;
}

export const NO_MARGIN: Margin = { below: 0, above: 0 };
export const ANY_NUMBER: Interval = { low: -Infinity, high: Infinity };
export const NOT_NEGATIVE: Interval = { low: 0, high: Infinity };
export const UNIT_INTERVAL: Interval = { low: 0, high: 1 };

export function exactEstimator(value: number): Estimator {
  return { value, leaveOneOut: [value], margin: () => NO_MARGIN, domain: ANY_NUMBER, sparse: false };
}

/** The same estimator with a further margin, which shrinks as the run grows. */
export function widened(estimator: Estimator, further: (t: number) => Margin): Estimator {
  return {
    ...estimator,
    margin(t) {
      const { below, above } = estimator.margin(t);
      return { below: below + further(t).below, above: above + further(t).above };
    },
    samplingError: (t) =>
      (estimator.samplingError?.(t) ?? t * standardError(estimator.leaveOneOut)) +
      (further(t).below + further(t).above) / 2,
  };
}

/** The jackknife's standard error (Efron and Tibshirani 1993, ch. 11). For a plain mean it is Student's. */
export function standardError(leaveOneOut: readonly number[]): number {
  const count = leaveOneOut.length;
  if (count < 2) return 0;
  // Deviations from the first value keep identical replications at exactly 0.
  let sum = 0;
  for (const value of leaveOneOut) sum += value - leaveOneOut[0];
  let squares = 0;
  for (const value of leaveOneOut) squares += (value - leaveOneOut[0] - sum / count) ** 2;
  return Math.sqrt((squares * (count - 1)) / count);
}

/** The two-sided critical value t of Student's distribution. It is 0 for a single replay, which has no error. */
export function criticalValue(confidence: number, replications: number): number {
  return replications < 2 ? 0 : quantileOf([1 - (1 - confidence) / 2, replications - 1]);
}

/** The critical value for an estimator's own degrees of freedom. */
export function criticalValueOf({ leaveOneOut, controls = 0 }: Pooled, confidence: number): number {
  return criticalValue(confidence, leaveOneOut.length - controls);
}

/** Each takes a search for a root, and thousands of measures ask for the same few. */
const quantileOf = lazyBy(([level, degrees]: [number, number]) => studentQuantile(level, degrees), String);

export function confidenceInterval(estimator: Estimator, confidence: number): Interval {
  const t = criticalValueOf(estimator, confidence);
  if (t === 0) return { low: estimator.value, high: estimator.value };
  const studentHalfWidth = t * standardError(estimator.leaveOneOut);
  const { below, above } = estimator.margin(t);
  return {
    low: Math.max(estimator.domain.low, estimator.value - studentHalfWidth - below),
    high: Math.min(estimator.domain.high, estimator.value + studentHalfWidth + above),
  };
}

/** The half-width of the interval, relative to the value. This is what `run.precision` limits. */
export function relativeHalfWidth(estimator: Estimator, confidence: number): number {
  return halfWidth(confidenceInterval(estimator, confidence)) / magnitudeOf(estimator);
}

/** The part of the half-width that falls as 1 / sqrt(run length), relative to the value. */
export function relativeSamplingError(estimator: Estimator, confidence: number): number {
  const t = criticalValueOf(estimator, confidence);
  return (estimator.samplingError?.(t) ?? t * standardError(estimator.leaveOneOut)) / magnitudeOf(estimator);
}

/** What the width of an interval is compared with. */
export function magnitudeOf({ value, leastMagnitude = 0 }: Estimator): number {
  return Math.max(Math.abs(value), leastMagnitude);
}

export function halfWidth({ low, high }: Interval): number {
  return (high - low) / 2;
}
