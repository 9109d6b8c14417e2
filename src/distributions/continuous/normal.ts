import { normalDensity, normalTail } from "../../numerics/special/normal.js";
import { drawNormal } from "../ziggurat.js";
import { type ContinuousDistribution, withDensity } from "./with-density.js";

/** A normal variable of mean `mu` >= 0 and standard deviation `sigma`, given that it is positive. */
export function truncatedNormal(mu: number, sigma: number): ContinuousDistribution {
  const kept = normalTail(-mu / sigma);
  const lift = (sigma * normalDensity(mu / sigma)) / kept;
  const moment = (order: number): number =>
    order < 2 ? (mu + lift) ** order : mu * moment(order - 1) + (order - 1) * sigma * sigma * moment(order - 2);
  return withDensity({
    mean: mu + lift,
    variance: sigma * sigma - lift * (mu + lift),
    max: Infinity,
    decay: Infinity,
    tailIndex: Infinity,
    indexAtZero: 1,
    moment,
    tail: (x) => normalTail((x - mu) / sigma) / kept,
    density: (x) => normalDensity((x - mu) / sigma) / (sigma * kept),
    sampler: (random) => (block) => {
      for (let i = 0; i < block.length; ) {
        block[i] = mu + sigma * drawNormal(random);
        if (block[i] > 0) i++;
      }
    },
  });
}
