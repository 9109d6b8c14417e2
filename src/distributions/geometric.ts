import { div, expm1, ONE, scale, sub } from "../numerics/complex.js";
import type { Distribution, Random, Sampler } from "./distribution.js";
import { constant } from "./finite.js";
import { integerDistribution } from "./integer-valued.js";
import { fromFactorial } from "./moments.js";
import { fillExponential } from "./ziggurat.js";

/** Up to this mean the ziggurat's grid, of about 1e-7, is far finer than one step of the count. */
const COARSE_MEAN = 1000;

/** The geometric distribution on 0, 1, 2, ... */
export function geometric(mean: number): Distribution {
  if (mean === 0) return constant(0);
  const decay = Math.log1p(1 / mean);
  const flooredExponentials =
    (random: Random, shift: number): Sampler =>
    (block) => {
      fillExponential(block, 1 / decay, random);
      for (let i = 0; i < block.length; i++) block[i] = Math.floor(block[i]) + shift;
    };
  return integerDistribution({
    mean,
    variance: mean * (1 + mean),
    min: 0,
    max: Infinity,
    decay,
    moment: fromFactorial((k) => (k + 1) * mean),
    mass: (n) => Math.exp(-decay * n) / (1 + mean),
    tail: (n) => Math.exp(-decay * (n + 1)),
    transform: (s) => div(ONE, sub(ONE, scale(expm1(scale(s, -1)), mean))),
    draw: (random) => Math.floor(Math.abs(Math.log(1 - random.double())) / decay),
    drawBlock: mean > COARSE_MEAN ? undefined : flooredExponentials,
  });
}
