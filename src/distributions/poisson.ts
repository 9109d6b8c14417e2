import { exp, expm1, scale } from "../numerics/complex.js";
import { gammaBelow, poissonMass } from "../numerics/special/gamma.js";
import type { Distribution } from "./distribution.js";
import { constant } from "./finite.js";
import { integerDistribution } from "./integer-valued.js";
import { fromFactorial } from "./moments.js";
import { drawPoisson } from "./single-draws.js";

export function poisson(mean: number): Distribution {
  if (mean === 0) return constant(0);
  return integerDistribution({
    mean,
    variance: mean,
    min: 0,
    max: Infinity,
    decay: Infinity,
    moment: fromFactorial(() => mean),
    mass: (n) => poissonMass(n, mean),
    tail: (n) => (n === 0 ? -Math.expm1(-mean) : gammaBelow(n + 1, mean)),
    transform: (s) => exp(scale(expm1(scale(s, -1)), mean)),
    draw: (random) => drawPoisson(mean, random),
  });
}
