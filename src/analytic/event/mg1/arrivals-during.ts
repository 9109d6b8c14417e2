/**
 * The number of Poisson arrivals during a time that is known by its transform. Where a class keeps its order of arrival,
 * this is its number waiting or present (the distributional form of Little's law: Haji and Newell 1971).
 */
import { abs, mul, ONE, polar, scale, sub } from "../../../numerics/complex.js";
import { lazyBy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { constantLaw, tailLaw } from "../../shared/laws.js";
import type { MeanVariance } from "../../shared/mean-variance.js";
import { difference, EXACT_ONE, EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import type { TailTransform } from "../shared/inversion.js";

/** The weight with which later terms alias onto the one that is sought. */
const ALIASING = 1e-13;

export function countMoments({ mean, variance }: MeanVariance, rate: number): MeanVariance {
  return rate === 0 ? { mean: 0, variance: 0 } : { mean: rate * mean, variance: rate * mean + rate ** 2 * variance };
}

/** The tails are coefficients of a generating function, found by the trapezoidal rule on a circle (Abate and Whitt 1992). */
export function arrivalsDuring(time: TailTransform & MeanVariance, rate: number, limit: WorkLimit): Law {
  if (rate === 0) return constantLaw(0);
  // Beyond a radius of 2, the terms at small k could dwarf the one that is sought.
  const convergent = Math.min(2, 1 + time.decay / rate);
  const above = lazyBy((k: number): Value => {
    const points = 2 * (k + 8);
    const radius = convergent * ALIASING ** (1 / (2 * points));
    limit.spend((points + 1) * (time.cost + 200), "inverting a generating function");
    let [sum, size] = [0, 0];
    for (let n = 0; n <= points; n++) {
      const angle = (Math.PI * n) / points;
      const value = time.tail(scale(sub(ONE, polar(radius, angle)), rate));
      const weight = n === 0 || n === points ? 0.5 : 1;
      sum += weight * mul(value, polar(1, -k * angle)).re;
      size += weight * abs(value);
    }
    const factor = rate / points / radius ** k;
    return rounded(factor * sum, 1e-10, 1e-14 * factor * size + ALIASING / convergent ** k + time.floor);
  });
  const { mean, variance } = countMoments(time, rate);
  return tailLaw({
    mean: () => rounded(mean, 1e-11),
    variance: () => rounded(variance, 1e-10),
    tail: (x) => above(Math.floor(x)),
    mass: (x) => (Number.isInteger(x) ? difference(x === 0 ? EXACT_ONE : above(x - 1), above(x)) : EXACT_ZERO),
  });
}
