/** The algebra of means and variances. */
import { pmfMoment, total } from "../../numerics/pmf/index.js";

export interface Spread {
  readonly mean: number;
  readonly variance: number;
}

export function spreadOf(masses: Float64Array): Spread {
  const mean = pmfMoment(masses);
  return { mean, variance: total(masses.map((mass, k) => mass * (k - mean) ** 2)) };
}

export function sumOf(...parts: readonly Spread[]): Spread {
  return { mean: total(parts.map(({ mean }) => mean)), variance: total(parts.map(({ variance }) => variance)) };
}

/** The total of a random `count` of independent terms. */
export function compoundOf(count: Spread, term: Spread): Spread {
  return { mean: count.mean * term.mean, variance: count.mean * term.variance + count.variance * term.mean ** 2 };
}

/** The time to clear `work` at one unit a slot while each slot adds `inflow`. */
export function passageOf(work: Spread, inflow: Spread): Spread {
  const drift = 1 - inflow.mean;
  return compoundOf(work, { mean: 1 / drift, variance: inflow.variance / drift ** 3 });
}

/** The weights sum to 1. */
export function mixtureOf(parts: readonly (readonly [weight: number, part: Spread])[]): Spread {
  const mean = total(parts.map(([weight, part]) => weight * part.mean));
  return { mean, variance: total(parts.map(([weight, part]) => weight * (part.variance + (part.mean - mean) ** 2))) };
}
