import { complex, div, expm1, mul, ONE, scale } from "../numerics/complex.js";
import type { Distribution } from "./distribution.js";
import { constant } from "./finite.js";
import { discount, integerDistribution } from "./integer-valued.js";
import { fromFactorial, ofSum } from "./moments.js";

const TWO_PI = 2 * Math.PI;

/** Uniform on min, min + 1, ..., max. */
export function integers(min: number, max: number): Distribution {
  if (min === max) return constant(min);
  const count = max - min + 1;
  return integerDistribution({
    mean: (min + max) / 2,
    variance: (count * count - 1) / 12,
    min,
    max,
    decay: Infinity,
    moment: ofSum(
      (order) => min ** order,
      fromFactorial((k) => ((count - 1 - k) * (k + 1)) / (k + 2)),
    ),
    mass: () => 1 / count,
    tail: (n) => (max - n) / count,
    transform(s) {
      // The quotient is 0/0 at every multiple of 2 pi i, and accurate only near the one at 0, so s is reduced to there.
      const step = complex(-s.re, TWO_PI * Math.round(s.im / TWO_PI) - s.im);
      if (step.re === 0 && step.im === 0) return ONE;
      return mul(discount(s, min), div(expm1(scale(step, count)), scale(expm1(step), count)));
    },
    draw: (random) => min + Math.floor(count * random.double()),
  });
}
