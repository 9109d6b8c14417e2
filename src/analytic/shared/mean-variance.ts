/** The algebra of means and variances. */
import { pmfMoment, total } from "../../numerics/pmf/index.js";

export interface MeanVariance {
  readonly mean: number;
  readonly variance: number;
}

export function meanVarianceOf(masses: Float64Array): MeanVariance {
  const mean = pmfMoment(masses);
  return { mean, variance: total(masses.map((mass, k) => mass * (k - mean) ** 2)) };
}

export function sumOf(...parts: readonly MeanVariance[]): MeanVariance {
  return { mean: total(parts.map(({ mean }) => mean)), variance: total(parts.map(({ variance }) => variance)) };
}

/** The sum of a random `count` of independent terms. */
export function compoundOf(count: MeanVariance, term: MeanVariance): MeanVariance {
  // No terms at all are 0, even if a term has an infinite moment.
  if (count.mean === 0) return { mean: 0, variance: 0 };
  return { mean: count.mean * term.mean, variance: count.mean * term.variance + count.variance * term.mean ** 2 };
}

/** The first-passage time to clear `work` at one unit a slot while each slot adds `inflow`. */
export function passageOf(work: MeanVariance, inflow: MeanVariance): MeanVariance {
  const drift = 1 - inflow.mean;
  return compoundOf(work, { mean: 1 / drift, variance: inflow.variance / drift ** 3 });
}

/** The weights sum to 1. */
export function mixtureOf(parts: readonly (readonly [weight: number, part: MeanVariance])[]): MeanVariance {
  const mean = total(parts.map(([weight, part]) => weight * part.mean));
  return { mean, variance: total(parts.map(([weight, part]) => weight * (part.variance + (part.mean - mean) ** 2))) };
}
