import { exp, expm1, log1p, scale } from "../numerics/complex.js";
import { betaBelow } from "../numerics/special/beta.js";
import { binomialMass } from "../numerics/special/gamma.js";
import type { Distribution } from "./distribution.js";
import { integerDistribution } from "./integer-valued.js";
import { fromFactorial } from "./moments.js";
import { poisson } from "./poisson.js";
import { drawGamma, drawPoisson } from "./single-draws.js";

/** The negative binomial, as a Poisson distribution whose mean is gamma distributed with scale `odds`. */
export function negativeBinomial(mean: number, variance: number): Distribution {
  if (mean === 0 || variance === mean) return poisson(mean);
  if (variance < mean) throw new RangeError(`the variance must be at least the mean, ${mean}; got ${variance}`);
  const odds = (variance - mean) / mean;
  const shape = mean / odds;
  const stop = 1 / (1 + odds);
  const go = odds * stop;
  return integerDistribution({
    mean,
    variance,
    min: 0,
    max: Infinity,
    decay: Math.log1p(1 / odds),
    moment: fromFactorial((k) => mean + k * odds),
    mass: (n) => (binomialMass(n, shape, go, stop) * shape) / (shape + n),
    tail: (n) => (n === 0 ? -Math.expm1(-shape * Math.log1p(odds)) : betaBelow(n + 1, shape, go, stop)),
    transform: (s) => exp(scale(log1p(scale(expm1(scale(s, -1)), -odds)), -shape)),
    draw: (random) => drawPoisson(odds * drawGamma(shape, random), random),
  });
}
