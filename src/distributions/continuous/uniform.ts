import { div, expm1, ONE, scale } from "../../numerics/complex.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

/** Uniform from 0 to `max`. */
export function uniform(max: number): ContinuousDistribution {
  return {
    ...withDensity({
      mean: max / 2,
      variance: (max * max) / 12,
      max,
      decay: Infinity,
      tailIndex: Infinity,
      indexAtZero: 1,
      moment: (order) => max ** order / (order + 1),
      tail: (x) => (max - x) / max,
      density: () => 1 / max,
      sampler: (random) => (block) => {
        for (let i = 0; i < block.length; i++) block[i] = max * random.double();
      },
    }),
    transform(s) {
      const exponent = scale(s, -max);
      return exponent.re === 0 && exponent.im === 0 ? ONE : div(expm1(exponent), exponent);
    },
  };
}
