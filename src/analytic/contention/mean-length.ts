/** The mean number of slots that a tree takes after its root: one for each mini-slot, at any depth, with a collision. */

import type { Pmf } from "../../numerics/pmf/index.js";
import { gammaBelow } from "../../numerics/special/gamma.js";

/** Levels of a tree at which two requests share a mini-slot with a smaller probability add nothing to a double. */
const FEW_PAIRS = 1e-18;
const SLOPE_SAMPLES = 256;

/** The probability that a Poisson count is 2 or more. */
export function collisionChance(mean: number): number {
  return gammaBelow(2, mean);
}

export function meanSlotsOfPoisson(mean: number, branches: number): number {
  let slots = 0;
  for (let cells = branches; mean > 0; cells *= branches) {
    slots += cells * collisionChance(mean / cells);
    if (Math.max(1, mean) / cells < FEW_PAIRS) break;
  }
  return slots;
}

export function meanSlotsOfCount(count: Pmf, branches: number): number {
  let slots = 0;
  for (let others = 1; others < count.length - 1; others++) {
    if (count[others + 1] === 0) continue;
    for (let cells = branches; others / cells >= FEW_PAIRS; cells *= branches) {
      const atMostOne = others * Math.log1p(-1 / cells) + Math.log1p(others / cells);
      slots -= count[others + 1] * cells * Math.expm1(atMostOne);
    }
  }
  return slots;
}

/** Slots per request in a large tree. They have no limit, but oscillate with the logarithm of its size. */
export interface Slope {
  readonly least: number;
  readonly mean: number;
  readonly most: number;
}

export function slopeOfBlockedTrees(branches: number): Slope {
  const slopes = Array.from({ length: SLOPE_SAMPLES }, (_, sample) => {
    const requests = 1e15 * branches ** (sample / SLOPE_SAMPLES);
    return meanSlotsOfPoisson(requests, branches) / requests;
  });
  return { least: Math.min(...slopes), mean: 1 / Math.log(branches), most: Math.max(...slopes) };
}
