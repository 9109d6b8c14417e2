/**
 * The number of Poisson arrivals during a time that is known by its transform. Where a class keeps its order of arrival,
 * this is its number waiting or present (the distributional form of Little's law: Haji and Newell 1971).
 */
import { ONE, scale, sub } from "../../../numerics/complex.js";
import { invertPgf } from "../../../numerics/fft.js";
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
  const radiusFor = (size: number): number => convergent * ALIASING ** (1 / size);
  const inverted = lazyBy((size: number) => {
    limit.spend((size * time.cost) / 2, "inverting a generating function");
    return invertPgf((z) => time.tail(scale(sub(ONE, scale(z, radiusFor(size))), rate)), size, limit);
  });
  const above = (k: number): Value => {
    const size = 2 ** Math.ceil(Math.log2(4 * (k + 8)));
    const [{ masses, noise }, factor] = [inverted(size), rate / radiusFor(size) ** k];
    return rounded(factor * masses[k], 1e-10, 100 * factor * noise + ALIASING / convergent ** k + time.floor);
  };
  const { mean, variance } = countMoments(time, rate);
  return tailLaw({
    mean: () => rounded(mean, 1e-11),
    variance: () => rounded(variance, 1e-10),
    tail: (x) => above(Math.floor(x)),
    mass: (x) => (Number.isInteger(x) ? difference(x === 0 ? EXACT_ONE : above(x - 1), above(x)) : EXACT_ZERO),
  });
}
