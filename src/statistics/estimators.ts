/** Estimators of means, variances and ratios. Each allows for what a finite run may not have seen. */
import { sampleSkewness } from "simple-statistics";
import { type Estimator, type Margin, NOT_NEGATIVE, standardError, UNIT_INTERVAL } from "./estimator.js";
import { type Pooled, poolMean, poolRatio, poolVariance, type SampleMoments } from "./pooling.js";

export interface Sample extends SampleMoments {
  readonly min: number;
  readonly max: number;
}

export interface RatioSample {
  readonly numerator: number;
  readonly denominator: number;
}

/** How much a run has seen. */
export interface SampleSize {
  /** Independent observations that the run is worth. An event never seen has a probability below t² over this. */
  readonly effectiveSize: number;
  /** Customers or steps in one replication. */
  readonly perReplication: number;
}

/** A variance is skewed to the right even where the replications at hand do not show it. */
const VARIANCE_SKEW = 1.5;

/** Differences below this share of a value are rounding. */
export const ROUNDING = 1e-9;

/** Variance over squared standard error of the mean: Infinity where the quantity or its mean does not vary. */
export function effectiveSize(samples: readonly Sample[]): number {
  const mean = poolMean(samples);
  const variance = poolVariance(samples);
  if (!mean || !variance || !samples.some(varies)) return Infinity;
  return variance.value / standardError(mean.leaveOneOut) ** 2;
}

/** `step` is the size of a change that could have gone unseen, should the quantity never have varied. */
export function momentEstimator(
  which: "mean" | "variance",
  samples: readonly Sample[],
  size: SampleSize,
  step: number,
): Estimator | undefined {
  const pooled = which === "mean" ? poolMean(samples) : poolVariance(samples);
  if (!pooled) return undefined;
  if (samples.every(varies)) return regularEstimator(pooled, size, which === "variance" ? VARIANCE_SKEW : undefined);
  const largestChange = samples.reduce(
    (widest, { weight, min, max }) => (weight > 0 ? Math.max(widest, max - min) : widest),
    step,
  );
  const margin = (t: number): Margin => {
    const unseen = ((which === "mean" ? largestChange : largestChange ** 2) * t * t) / size.effectiveSize;
    return { below: unseen, above: unseen };
  };
  return { ...pooled, margin, domain: NOT_NEGATIVE, sparse: true };
}

/** A share of customers or of time. Where some replication never saw the event, or its opposite, the interval grows. */
export function probabilityEstimator(ratios: readonly RatioSample[], size: SampleSize): Estimator | undefined {
  const pooled = poolRatio(ratios);
  if (!pooled) return undefined;
  const someNever = ratios.some(({ numerator }) => numerator === 0);
  const someAlways = ratios.some(({ numerator, denominator }) => numerator >= denominator * (1 - 1e-12));
  const value = Math.min(1, pooled.value);
  if (!someNever && !someAlways) return { ...regularEstimator(pooled, size, 0), domain: UNIT_INTERVAL };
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
 * Replications of a system with nothing random in it can all be the same and all be off, by the part of a period
 * that the window cuts. That is of the order of one customer a replication.
 * Means keep the plain Student interval: they give no `leastSkew`.
 */
function regularEstimator(pooled: Pooled, size: SampleSize, leastSkew?: number): Estimator {
  const error = standardError(pooled.leaveOneOut);
  const identical = error <= ROUNDING * Math.abs(pooled.value);
  const margin = (t: number): Margin => {
    if (!identical) {
      return {
        below: 0,
        above: leastSkew === undefined ? 0 : error * skewCorrection(pooled.leaveOneOut, t, leastSkew),
      };
    }
    const edge = (Math.abs(pooled.value) * t * t) / Math.max(1, size.perReplication);
    return { below: edge, above: edge };
  };
  return { ...pooled, margin, domain: NOT_NEGATIVE, sparse: false };
}

/**
 * A run that missed the rare long queues has both a low estimate and a small spread, so Student's interval fails on
 * the low side. This is the first Cornish-Fisher term (Johnson 1978), in standard errors, added to the upper end only.
 */
function skewCorrection(leaveOneOut: readonly number[], t: number, leastSkew: number): number {
  const count = leaveOneOut.length;
  // Leaving out a high replication lowers the figure, so the sign turns.
  const skew = Math.max(leastSkew, count < 3 ? 0 : -sampleSkewness([...leaveOneOut]));
  return (skew * (2 * t * t + 1)) / (6 * Math.sqrt(count));
}

function varies({ weight, min, max }: Sample): boolean {
  return weight > 0 && max - min > ROUNDING * Math.abs(max);
}
