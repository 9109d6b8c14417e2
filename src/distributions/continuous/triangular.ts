import { type ContinuousDistribution, withDensity } from "./with-density.js";

/** The density rises in a straight line from 0 to `mode`, and falls in one to `max`. */
export function triangular(mode: number, max: number): ContinuousDistribution {
  const fall = max - mode;
  return withDensity({
    mean: (mode + max) / 3,
    variance: (max * fall + mode * mode) / 18,
    max,
    decay: Infinity,
    tailIndex: Infinity,
    indexAtZero: mode > 0 ? 2 : 1,
    kinks: [mode],
    moment(order) {
      let sum = 0;
      for (let k = 0; k <= order; k++) sum += mode ** k * max ** (order - k);
      return (2 * sum) / ((order + 1) * (order + 2));
    },
    tail: (x) => (x < mode ? (fall + ((mode - x) * (mode + x)) / mode) / max : (max - x) ** 2 / (max * fall)),
    density: (x) => (2 / max) * (x <= mode ? x / mode : (max - x) / fall),
    sampler: (random) => (block) => {
      for (let i = 0; i < block.length; i++) {
        const level = max * random.double();
        block[i] = level < mode ? Math.sqrt(level * mode) : max - Math.sqrt((max - level) * fall);
      }
    },
  });
}
