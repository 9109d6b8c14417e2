/** How many exponential stages, run one after the other, have ended by a given time. */

import { betaBelow } from "../../../numerics/special/beta.js";
import { binomialMass, gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { TINY } from "../shared/real-laws.js";

/** A law on the integers with one mode, in which mass(k + 1) / mass(k) = (lead + slope k) / (k + 1). */
export interface StageCount {
  readonly lead: number;
  readonly slope: number;
  readonly mode: number;
  mass(k: number): number;
  /** P(count >= k), for k of 1 or more. */
  atLeast(k: number): number;
}

/** Stage i, from 1, has the rate `rate` + i `growth`. The count is Poisson, or with growth negative binomial (Yule). */
export function stagesEnded(rate: number, growth: number, time: number): StageCount {
  if (growth === 0) {
    const mean = rate * time;
    return {
      lead: mean,
      slope: 0,
      mode: Math.floor(mean),
      mass: (k) => poissonMass(k, mean),
      atLeast: (k) => gammaBelow(k, mean),
    };
  }
  const shape = rate / growth + 1;
  const [unmoved, moved] = [Math.exp(-growth * time), -Math.expm1(-growth * time)];
  return {
    lead: shape * moved,
    slope: moved,
    mode: Math.floor(((shape - 1) * moved) / unmoved),
    mass: (k) => (shape / (shape + k)) * binomialMass(shape, k, unmoved, moved),
    atLeast: (k) => betaBelow(k, shape, moved, unmoved),
  };
}

/** Masses below this share of the sum so far are left out. */
const NEGLIGIBLE = 1e-22;

/** The sum of P(count = k) `values[k]`, for values from 0 to 1. It starts at the mode, to avoid overflow. */
export function averageOver(count: StageCount, values: ArrayLike<number>, limit: WorkLimit): number {
  const { lead, slope } = count;
  const peak = Math.min(count.mode, values.length - 1);
  const highest = count.mass(peak);
  let [sum, low, high] = [0, peak, peak];
  for (let mass = highest; low >= 0 && mass > NEGLIGIBLE * sum + TINY; low--) {
    sum += mass * values[low];
    mass *= low / (lead + slope * (low - 1));
  }
  for (let mass = highest; high + 1 < values.length && mass > NEGLIGIBLE * sum + TINY; high++) {
    mass *= (lead + slope * high) / (high + 1);
    sum += mass * values[high + 1];
  }
  limit.spend(10 * (high - low) + 200, "summing over stages");
  return sum;
}
