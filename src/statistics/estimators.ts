/** Estimators of means, variances and ratios. Their intervals allow for rare events that a run may have missed. */
import { sampleSkewness } from "simple-statistics";
import {
  type Estimator,
  type Margin,
  NO_MARGIN,
  NOT_NEGATIVE,
  standardError,
  UNIT_INTERVAL,
  widened,
} from "./estimator.js";
import { type Pooled, poolMean, poolRatio, poolVariance, type SampleMoments } from "./pooling.js";

export interface Sample extends SampleMoments {
  readonly min: number;
  readonly max: number;
}

export interface RatioSample {
  readonly numerator: number;
  readonly denominator: number;
}

/** How many observations a run holds. */
export interface SampleSize {
  /** The effective sample size N. The interval for the probability of an event that was never seen is 0 to t²/N. */
  readonly effectiveSize: number;
  /** Customers or steps in one replication. */
  readonly perReplication: number;
  /** Whether a replication may rest on so few observations that even its mean is skewed, to either side. */
  readonly isSkewed?: boolean;
}

/** The least skewness assumed for a sample variance, which is skewed to the right even if a run does not show it. */
const VARIANCE_SKEW = 1.5;

/** Relative differences below this are rounding error. */
export const ROUNDING = 1e-9;

/** The effective sample size: variance / (standard error of the mean)². Infinity if either does not vary. */
export function effectiveSize(samples: readonly Sample[]): number {
  const mean = poolMean(samples);
  const variance = poolVariance(samples);
  if (!mean || !variance || !samples.some(varies)) return Infinity;
  return variance.value / standardError(mean.leaveOneOut) ** 2;
}

/**
 * If the quantity was constant in some replication, it may still change in rare events. The interval is then widened
 * for an event of probability t²/N that changes it by `step`, or by the largest range seen if that is more.
 */
export function momentEstimator(
  which: "mean" | "variance",
  samples: readonly Sample[],
  size: SampleSize,
  step: number,
): Estimator | undefined {
  const pooled = which === "mean" ? poolMean(samples) : poolVariance(samples);
  if (!pooled) return undefined;
  if (samples.every(varies)) return regularEstimator(pooled, size, which === "variance" ? VARIANCE_SKEW : undefined);
  return allowingFor(largestChange(samples, step) ** (which === "mean" ? 1 : 2), pooled, size, true);
}

/** E[X^order], likewise. The higher the order, the more it rests on a few large values. */
export function rawMomentEstimator(
  order: number,
  samples: readonly (Sample & { readonly powers?: Float64Array })[],
  size: SampleSize,
  step: number,
): Estimator | undefined {
  const pooled = poolRatio(
    samples.map(({ powers, weight }) => ({ numerator: powers?.[order] ?? 0, denominator: weight })),
  );
  if (!pooled) return undefined;
  if (samples.every(varies)) {
    // The upper end also allows for an unseen event of probability t²/N with the largest value that was seen.
    const largest = samples.reduce((most, { max }) => Math.max(most, max), 0) ** order;
    const unseen = (t: number): Margin => ({ below: 0, above: (largest * t * t) / size.effectiveSize });
    return widened(regularEstimator(pooled, size, VARIANCE_SKEW), unseen);
  }
  const usual = pooled.value ** (1 / order);
  return allowingFor((usual + largestChange(samples, step)) ** order - pooled.value, pooled, size, true);
}

function largestChange(samples: readonly Sample[], step: number): number {
  return samples.reduce((widest, { weight, min, max }) => (weight > 0 ? Math.max(widest, max - min) : widest), step);
}

/** Both ends allow for an unseen event of probability t²/N that changes the figure by `change`. */
function allowingFor(change: number, pooled: Pooled, { effectiveSize }: SampleSize, sparse: boolean): Estimator {
  const margin = (t: number): Margin => {
    const unseen = (change * t * t) / effectiveSize;
    return { below: unseen, above: unseen };
  };
  return { ...pooled, margin, domain: NOT_NEGATIVE, sparse };
}

/**
 * A share of customers or of time. If some replication never saw the event, the upper end is raised by t²/N, so that
 * the interval is never 0 ± 0. If some replication saw nothing else, the lower end is lowered likewise.
 */
export function probabilityEstimator(ratios: readonly RatioSample[], size: SampleSize): Estimator | undefined {
  const pooled = poolRatio(ratios);
  if (!pooled) return undefined;
  const someNever = ratios.some(({ numerator }) => numerator === 0);
  const someAlways = ratios.some(({ numerator, denominator }) => numerator >= denominator * (1 - 1e-12));
  const value = Math.min(1, pooled.value);
  if (!someNever && !someAlways) return regularEstimator(pooled, size, 0, UNIT_INTERVAL);
  const margin = (t: number): Margin => {
    const unseen = (t * t) / size.effectiveSize;
    return { below: someAlways ? unseen : 0, above: someNever ? unseen : 0 };
  };
  return { ...pooled, value, margin, domain: UNIT_INTERVAL, sparse: someNever };
}

/** Events per time or per customer. */
export function rateEstimator(ratios: readonly RatioSample[], size: SampleSize): Estimator | undefined {
  const pooled = poolRatio(ratios);
  if (!pooled) return undefined;
  if (ratios.every(({ numerator }) => numerator > 0)) return regularEstimator(pooled, size);
  const exposure = ratios.reduce((sum, { denominator }) => sum + denominator, 0);
  return { ...pooled, margin: (t) => ({ below: 0, above: (t * t) / exposure }), domain: NOT_NEGATIVE, sparse: true };
}

/**
 * A ratio that may have its usual value throughout a replication, as a utilisation of 1 has in an overload. Replications
 * then tie, and their variance is no guide. One observation may differ from that value by `step`.
 */
export function ratioEstimator(ratios: readonly RatioSample[], size: SampleSize, step: number): Estimator | undefined {
  const pooled = poolRatio(ratios);
  if (!pooled) return undefined;
  const values = Float64Array.from(ratios, ({ numerator, denominator }) => numerator / denominator || 0).sort();
  const ties = values.some((value, i) => value === 0 || value - values[i - 1] <= ROUNDING * value);
  return ties ? allowingFor(step, pooled, size, values[0] === 0) : regularEstimator(pooled, size);
}

/**
 * For a figure that every replication observed: Student's interval, corrected for skew if `leastSkew` is given (for
 * means it is not). The replications of a deterministic system can all be equal and yet be biased, since the
 * measurement window cuts a period short. That bias is about one customer per replication, and the margin covers it.
 */
function regularEstimator(pooled: Pooled, size: SampleSize, leastSkew?: number, domain = NOT_NEGATIVE): Estimator {
  const error = standardError(pooled.leaveOneOut);
  const count = pooled.leaveOneOut.length;
  const identical = error <= ROUNDING * Math.abs(pooled.value);
  const margin = (t: number): Margin => {
    if (identical) {
      const edge = (Math.abs(pooled.value) * t * t) / Math.max(1, size.perReplication);
      return { below: edge, above: edge };
    }
    if (!size.isSkewed && leastSkew === undefined) return NO_MARGIN;
    // Leaving out a high replication lowers the figure, so the skewness has the opposite sign.
    const skew = count < 3 ? 0 : -sampleSkewness([...pooled.leaveOneOut]);
    const moved = (...skews: number[]): number => error * skewCorrection(Math.max(...skews), t, count);
    if (!size.isSkewed) return { below: 0, above: moved(skew, leastSkew ?? 0) };
    // The skewness of a gamma distribution that ends at the bound, which is twice its coefficient of variation.
    const near = (bound: number): number =>
      (2 * error * Math.sqrt(count)) / Math.max(error, Math.abs(pooled.value - bound));
    return { below: moved(-skew, near(domain.high)), above: moved(skew, near(domain.low), leastSkew ?? 0) };
  };
  const around = (other: Pooled): Estimator => regularEstimator(other, size, leastSkew, domain);
  return { ...pooled, margin, domain, sparse: false, ...(!identical && { around }) };
}

/**
 * A run that missed the rare long queues has both a low estimate and a small variance, so Student's interval is too
 * low. This is the first Cornish-Fisher term (Johnson 1978), in standard errors. It only ever widens an interval.
 */
export function skewCorrection(skew: number, t: number, count: number): number {
  return (skew * (2 * t * t + 1)) / (6 * Math.sqrt(count));
}

function varies({ weight, min, max }: Sample): boolean {
  return weight > 0 && max - min > ROUNDING * Math.abs(max);
}
