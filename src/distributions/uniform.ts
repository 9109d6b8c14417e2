import { div, expm1, mul, ONE, scale } from "../numerics/complex.js";
import type { Distribution } from "./distribution.js";
import { constant } from "./finite.js";
import { discount, noPmf } from "./integer-valued.js";
import { ofSum } from "./moments.js";

export function uniform(min: number, max: number): Distribution {
  if (min === max) return constant(min);
  const width = max - min;
  return {
    mean: (min + max) / 2,
    variance: (width * width) / 12,
    min,
    max,
    integerValued: false,
    decay: Infinity,
    moment: ofSum(
      (order) => min ** order,
      (order) => width ** order / (order + 1),
    ),
    mass: () => 0,
    tail: (x) => Math.min(1, Math.max(0, (max - x) / width)),
    pmf: noPmf,
    transform(s) {
      const exponent = scale(s, -width);
      return exponent.re === 0 && exponent.im === 0 ? ONE : mul(discount(s, min), div(expm1(exponent), exponent));
    },
    phaseType: () => undefined,
    sampler: (random) => (block) => {
      for (let i = 0; i < block.length; i++) block[i] = min + width * random.double();
    },
  };
}
