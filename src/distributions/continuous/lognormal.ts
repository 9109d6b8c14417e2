import { normalDensity, normalTail } from "../../numerics/special/normal.js";
import { drawNormal } from "../ziggurat.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

export function lognormal(mean: number, cv: number): ContinuousDistribution {
  const logVariance = Math.log1p(cv * cv);
  const sigma = Math.sqrt(logVariance);
  const median = mean * Math.exp(-logVariance / 2);
  return withDensity({
    mean,
    variance: (mean * cv) ** 2,
    max: Infinity,
    decay: 0,
    tailIndex: Infinity,
    indexAtZero: Infinity,
    moment: (order) => mean ** order * (1 + cv * cv) ** ((order * (order - 1)) / 2),
    tail: (x) => normalTail(Math.log(x / median) / sigma),
    density: (x) => normalDensity(Math.log(x / median) / sigma) / (sigma * x),
    sampler: (random) => (block) => {
      for (let i = 0; i < block.length; i++) block[i] = median * Math.exp(sigma * drawNormal(random));
    },
  });
}
