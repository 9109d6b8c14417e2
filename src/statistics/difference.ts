/**
 * The difference between the estimates of two runs. Replications with the same index may share random numbers, and
 * all others are independent, so the jackknife leaves out a pair at a time.
 */
import { median, sampleSkewness } from "simple-statistics";
import { criticalValueOf, type Estimator, type Interval, type Margin, NO_MARGIN, standardError } from "./estimator.js";
import { ROUNDING, skewCorrection } from "./estimators.js";

/** The confidence interval of a difference at any level. */
export type DifferenceInterval = (confidence: number) => Interval;

/** Most pairs tie if their median deviation is below this share of the standard one. For normal noise it is 0.67. */
const TIED = 0.15;
/** The points at which the edge of a confidence ellipse is tried. */
const ANGLES = 72;
/** Tails that move together in every replication may still part in a rare event. */
const MOST_CORRELATION = 0.995;

/** `point` minus `baseline`. Their margins are not sampling error and do not cancel, so they are added. */
export function pairedInterval(point: Estimator, baseline: Estimator): DifferenceInterval {
  const value = point.value - baseline.value;
  const [own, other] = [point, baseline].map(({ leaveOneOut }) => errorTerms(leaveOneOut));
  const count = Math.max(own.length, other.length);
  const terms = Array.from({ length: count }, (_, i) => (own[i] ?? 0) - (other[i] ?? 0));
  const error = Math.hypot(...terms);
  const alone = Math.max(standardError(point.leaveOneOut), standardError(baseline.leaveOneOut));
  const isNoise = error <= ROUNDING * alone;
  const skew = isNoise || count < 3 ? 0 : sampleSkewness(terms);
  const middle = median(terms);
  const ties = isNoise || median(terms.map((term) => Math.abs(term - middle))) < (TIED * error) / Math.sqrt(count);
  return (confidence) => {
    const t = sharedCriticalValue(confidence, point, baseline);
    const [first, second] = [point, baseline].map((estimator) => marginOf(estimator, t));
    // Two systems that differ only in a rare event tie in most pairs, whose variance is then no guide. The interval
    // allows for an unseen event in t² of the pairs, which moves a replication by its standard deviation.
    const unseen = ties ? (t * t * alone) / Math.sqrt(count) : 0;
    const half = (sign: number): number =>
      error * (t + skewCorrection(Math.max(0, sign * skew), t, count)) + unseen + roundingOf(point, baseline, t);
    return {
      low: value - half(-1) - first.below - second.above,
      high: value + half(1) + first.above + second.below,
    };
  };
}

/**
 * For two quantiles, whose errors are those of the tail probabilities at them (Woodruff 1952). The interval holds every
 * difference that the joint confidence ellipse of the two tails allows, so it copes with integers and with atoms.
 */
export function pairedQuantileInterval(point: Estimator, baseline: Estimator, correlation: number): DifferenceInterval {
  const phase = Math.acos(Math.max(-1, Math.min(MOST_CORRELATION, correlation)));
  return (confidence) => {
    const t = sharedCriticalValue(confidence, point, baseline);
    const angles = Array.from({ length: ANGLES }, (_, step) => (2 * Math.PI * step) / ANGLES);
    const [own, other] = [point, baseline].map(quantileAt);
    const ends = [...angles, phase, phase + Math.PI].map((angle) => {
      const [first, second] = [own(t * Math.cos(angle)), other(t * Math.cos(angle - phase))];
      return { low: first.low - second.high, high: first.high - second.low };
    });
    return { low: Math.min(...ends.map(({ low }) => low)), high: Math.max(...ends.map(({ high }) => high)) };
  };
}

/** The correlation of two estimates, from their values with each replication left out. It is 0 if either is constant. */
export function jackknifeCorrelation(first: readonly number[], second: readonly number[]): number {
  const [own, other] = [first, second].map(errorTerms);
  const covariance = own.reduce((sum, term, i) => sum + term * (other[i] ?? 0), 0);
  return covariance / (standardError(first) * standardError(second)) || 0;
}

/** What each replication adds to the error of an estimate. The squares sum to the jackknife's variance. */
function errorTerms(leaveOneOut: readonly number[]): number[] {
  const count = leaveOneOut.length;
  const deviations = leaveOneOut.map((value) => value - leaveOneOut[0]);
  const mean = deviations.reduce((sum, deviation) => sum + deviation, 0) / count;
  return deviations.map((deviation) => (mean - deviation) * Math.sqrt((count - 1) / count));
}

/** The critical value of the run with fewer degrees of freedom. */
function sharedCriticalValue(confidence: number, ...estimators: Estimator[]): number {
  return Math.max(...estimators.map((estimator) => criticalValueOf(estimator, confidence)));
}

/** A single replay has no error. */
function marginOf(estimator: Estimator, t: number): Margin {
  return estimator.leaveOneOut.length < 2 ? NO_MARGIN : estimator.margin(t);
}

function roundingOf(point: Estimator, baseline: Estimator, t: number): number {
  return t === 0 ? 0 : ROUNDING * Math.max(Math.abs(point.value), Math.abs(baseline.value));
}

/** The bin of the histogram that holds a quantile if the true tail is `z` standard errors above its estimate. */
function quantileAt(estimator: Estimator): (z: number) => Interval {
  const { value } = estimator;
  const bin = marginOf(estimator, 0);
  const width = bin.below + bin.above;
  return (z) => {
    const { below, above } = marginOf(estimator, Math.abs(z));
    const low = z < 0 ? value - below : value + above - width;
    return { low, high: low + width };
  };
}
