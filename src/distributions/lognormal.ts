import {
  abs,
  add,
  arg,
  type Complex,
  complex,
  div,
  exp,
  expm1,
  log,
  log1p,
  mul,
  ONE,
  scale,
  sub,
  ZERO,
} from "../numerics/complex.js";
import { normalTail } from "../numerics/special/normal.js";
import { Unsolved } from "../numerics/work-limit.js";
import type { Distribution } from "./distribution.js";
import { constant } from "./finite.js";
import { noPmf } from "./integer-valued.js";
import { drawNormal } from "./ziggurat.js";

export function lognormal(mean: number, cv: number): Distribution {
  if (mean === 0 || cv === 0) return constant(mean);
  const logVariance = Math.log1p(cv * cv);
  const sigma = Math.sqrt(logVariance);
  const median = mean * Math.exp(-logVariance / 2);
  return {
    mean,
    variance: (mean * cv) ** 2,
    min: 0,
    max: Infinity,
    integerValued: false,
    decay: 0,
    moment: (order) => mean ** order * (1 + cv * cv) ** ((order * (order - 1)) / 2),
    mass: () => 0,
    tail: (x) => (x <= 0 ? 1 : normalTail(Math.log(x / median) / sigma)),
    pmf: noPmf,
    transform: (s) => transformOfUnitMedian(scale(s, median), sigma),
    phaseType: () => undefined,
    sampler: (random) => (block) => {
      for (let i = 0; i < block.length; i++) block[i] = median * Math.exp(sigma * drawNormal(random));
    },
  };
}

/**
 * The Laplace-Stieltjes transform by the trapezoidal rule in log X, along a line near the saddle point (Asmussen,
 * Jensen and Rojas-Nandayapa 2016). The line is moved to where the integrand decays throughout a strip around it. With
 * a step of a seventh of the strip's width, the error is of the order of exp(-14 pi).
 */
function transformOfUnitMedian(s: Complex, sigma: number): Complex {
  if (s.re < -1e-14) throw new Unsolved("the lognormal distribution has no exponential moments");
  if (abs(s) < 1e-200) return sub(ONE, scale(s, Math.exp((sigma * sigma) / 2)));
  const precision = 1 / (sigma * sigma);
  const w = lambertW(scale(s, sigma * sigma));
  const strip = Math.min(1, sigma / Math.sqrt(1 + abs(w)));
  const offset = -Math.max(-strip, Math.min(strip, arg(w)));
  const step = strip / 7;
  let sum = ZERO;
  for (const direction of [1, -1]) {
    for (let n = 0.5, size = 1; size > 1e-19; n++) {
      const y = complex(direction * n * step, offset);
      const term = exp(scale(add(scale(mul(y, y), 0.5), mul(w, sub(expm1(y), y))), -precision));
      sum = add(sum, term);
      size = Math.abs(term.re) + Math.abs(term.im);
    }
  }
  const peak = exp(scale(mul(w, add(w, complex(2))), -precision / 2));
  return scale(mul(peak, sum), step / (sigma * Math.sqrt(2 * Math.PI)));
}

/** The w with w exp(w) = x, for Re x >= 0, where Newton's method has converged after six steps. */
function lambertW(x: Complex): Complex {
  let w = log1p(x);
  for (let step = 0; step < 7; step++) w = div(mul(w, add(ONE, log(div(x, w)))), add(ONE, w));
  return w;
}
