import { abs, add, complex, exp, expm1, log1p, pow, scale } from "../numerics/complex.js";
import { betaBelow } from "../numerics/special/beta.js";
import { binomialMass } from "../numerics/special/gamma.js";
import type { Distribution } from "./distribution.js";
import { constant, finiteDistribution } from "./finite.js";
import { discount, integerDistribution } from "./integer-valued.js";
import { fromFactorial } from "./moments.js";
import { drawBinomial } from "./single-draws.js";

export function binomial(trials: number, p: number): Distribution {
  if (trials === 0 || p === 0 || p === 1) return constant(trials * p);
  if (trials === 1) return finiteDistribution([0, 1], [1 - p, p]);
  return integerDistribution({
    mean: trials * p,
    variance: trials * p * (1 - p),
    min: 0,
    max: trials,
    decay: Infinity,
    moment: fromFactorial((k) => (trials - k) * p),
    mass: (n) => binomialMass(n, trials - n, p),
    tail: (n) => (n === 0 ? -Math.expm1(trials * Math.log1p(-p)) : betaBelow(n + 1, trials - n, p)),
    transform(s) {
      const change = scale(expm1(scale(s, -1)), p);
      if (abs(change) < 0.5) return exp(scale(log1p(change), trials));
      return pow(add(complex(1 - p), scale(discount(s, 1), p)), trials);
    },
    draw: (random) => drawBinomial(trials, p, random),
  });
}
