/** Single exact draws that need no table, for parameters that are huge or change with every draw. */
import type { Random, Sampler } from "./distribution.js";
import { drawExponential, drawNormal } from "./ziggurat.js";

/** Up to this number of trials or mean, counting one by one is faster than recursing. */
const FEW = 16;

/** A sampler from a function that makes one draw. The call costs time, so the common families have their own loops. */
export function samplerOf(draw: () => number): Sampler {
  return (block) => {
    for (let i = 0; i < block.length; i++) block[i] = draw();
  };
}

/** A gamma draw of scale 1 (Marsaglia and Tsang 2000). */
export function drawGamma(shape: number, random: Random): number {
  if (shape < 1) return drawGamma(shape + 1, random) * Math.exp(-drawExponential(random) / shape);
  const centre = shape - 1 / 3;
  const scale = 1 / Math.sqrt(9 * centre);
  for (;;) {
    const z = drawNormal(random);
    const root = 1 + scale * z;
    if (root <= 0) continue;
    const cube = root * root * root;
    const uniform = (random.int32() + 0.5) / 4294967296 + 0.5;
    if (uniform < 1 - 0.0331 * z * z * z * z) return centre * cube;
    if (Math.log(uniform) < (z * z) / 2 + centre * (1 - cube + Math.log(cube))) return centre * cube;
  }
}

/** Halves the trials at their median order statistic, which is a beta draw (Devroye 1986, X.4). */
export function drawBinomial(trials: number, p: number, random: Random): number {
  if (trials <= FEW) {
    let successes = 0;
    for (let trial = 0; trial < trials; trial++) if (random.double() < p) successes++;
    return successes;
  }
  const rank = Math.ceil(trials / 2);
  const below = drawGamma(rank, random);
  const median = below / (below + drawGamma(trials + 1 - rank, random));
  if (median >= p) return drawBinomial(rank - 1, p / median, random);
  return rank + drawBinomial(trials - rank, (p - median) / (1 - median), random);
}

/** Jumps over most events of a Poisson process with one gamma draw (Ahrens and Dieter 1974). */
export function drawPoisson(mean: number, random: Random): number {
  if (!(mean > FEW)) {
    let events = 0;
    for (let time = drawExponential(random); time < mean; time += drawExponential(random)) events++;
    return events;
  }
  const events = Math.floor(mean - 2 * Math.sqrt(mean));
  const time = drawGamma(events, random);
  return time < mean ? events + drawPoisson(mean - time, random) : drawBinomial(events - 1, mean / time, random);
}
