/** One tree with a Poisson root. Its mini-slots, at any depth, hold independent Poisson counts. */

import { AT_ZERO, convolveAbove, type Pmf, PmfSum } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { collisionChance } from "../mean-length.js";

/** The mini-slots at one depth; depth 0 is the root slot as a whole. */
interface Level {
  readonly mean: number;
  /** The mass that may be dropped from the law of one of them. */
  readonly cutOff: number;
}

/** The slots taken by 0, 1, ..., all of the mini-slots of one slot. */
type Powers = readonly Pmf[];

export class PoissonTree {
  private readonly levels: Level[] = [];

  constructor(
    mean: number,
    private readonly branches: number,
    private readonly limit: WorkLimit,
    private readonly cutOff: number,
  ) {
    for (let cells = 1; cells <= branches || (Math.max(1, mean) * mean * branches) / cells > cutOff; cells *= branches)
      this.levels.push({ mean: mean / cells, cutOff: cutOff / cells });
  }

  /** The slots after the root. */
  length(): Pmf {
    return this.downTo(this.levels.length - 1, 1)[1][this.branches];
  }

  /** For a tagged request that joins the root: the slots up to its success, the root included. */
  depthFirstService(): Pmf {
    const deepest = this.levels.length - 1;
    const subtrees = this.downTo(deepest, 1, this.branches - 1);
    let service: Pmf = Float64Array.of(0, this.successAt(deepest));
    for (let depth = deepest; depth > 0; depth--) {
      const before = this.sum();
      for (const earlier of subtrees[depth].slice(0, this.branches)) before.addWeighted(earlier, 1 / this.branches);
      const later = convolveAbove(service, before.trimmed(), this.limit, this.cutOff);
      service = this.sum()
        .addOne(1, this.successAt(depth - 1))
        .add(later, 1)
        .trimmed();
    }
    return service;
  }

  /** Conditions on the depth d of the success. Subtrees left of the request's path count to depth d, others to d - 1. */
  breadthFirstService(): Pmf {
    const service = this.sum().addOne(1, this.successAt(0));
    let right: Powers[] = [];
    for (let last = 1; last < this.levels.length; last++) {
      const chance = this.successAt(last);
      // These subtrees are used again for the next depth, which may be more likely and need more precision.
      const weight = Math.max(chance, this.successAt(Math.min(last + 1, this.levels.length - 1)));
      if (weight <= this.cutOff) continue;
      const left = this.downTo(last, weight);
      let others = AT_ZERO;
      for (let depth = last; depth > 0 && chance > this.cutOff; depth--) {
        const siblings = this.siblings(left[depth], right[depth]?.[1] ?? AT_ZERO, this.cutOff / chance);
        others = convolveAbove(others, siblings, this.limit, this.cutOff / chance);
      }
      service.add(others, last + 1, chance);
      right = left;
    }
    return service.trimmed();
  }

  /** The probability that a tagged request succeeds at this depth: it is alone in its mini-slot, but was not before. */
  private successAt(depth: number): number {
    const { mean } = this.levels[depth];
    const inMiniSlot = mean / this.branches;
    return Math.exp(-inMiniSlot) * (depth === 0 ? 1 : -Math.expm1(inMiniSlot - mean));
  }

  /** The slots of the other mini-slots of a slot, averaged over the position of the request's own. */
  private siblings(left: Powers, right: Pmf, cutOff: number): Pmf {
    let sum = AT_ZERO;
    for (let count = 1; count < this.branches; count++) {
      const share = 1 / (count + 1);
      sum = new PmfSum(this.limit, cutOff)
        .addConvolution(sum, right, count * share)
        .addWeighted(left[count], share)
        .trimmed();
    }
    return sum;
  }

  /**
   * The subtrees at each depth from 1, cut off below depth `last`. The result will be multiplied by `weight`. At depth 1,
   * where the laws are longest, at most `ofRoot` mini-slots are taken together.
   */
  private downTo(last: number, weight: number, ofRoot = this.branches): Powers[] {
    const subtrees: Powers[] = [];
    for (let depth = last; depth > 0; depth--) {
      const { mean, cutOff } = this.levels[depth];
      const powers = [AT_ZERO, this.miniSlot(mean, subtrees[depth + 1]?.[this.branches])];
      while (powers.length <= (depth === 1 ? ofRoot : this.branches))
        powers.push(convolveAbove(powers[powers.length - 1], powers[1], this.limit, cutOff / weight));
      subtrees[depth] = powers;
    }
    return subtrees;
  }

  /** The first two masses come from formulas of their own, since the difference that defines the second cancels. */
  private miniSlot(mean: number, below: Pmf | undefined): Pmf {
    const quiet = Math.exp(-mean) * (1 + mean);
    if (!below) return Float64Array.of(quiet, collisionChance(mean));
    const slots = new Float64Array(Math.max(2, below.length + 1));
    slots.set(below, 1);
    slots[0] = quiet;
    slots[1] = mean < 1 ? Math.exp(-mean) * this.allApart(mean) : Math.max(0, slots[1] - quiet);
    return slots;
  }

  /** (1 + mean / q)^q - 1 - mean: two or more requests, each in a mini-slot of its own. */
  private allApart(mean: number): number {
    let sum = 0;
    for (let requests = 2, term = mean; term > 1e-18 * sum; requests++) {
      term *= ((this.branches - requests + 1) * mean) / (requests * this.branches);
      sum += term;
    }
    return sum;
  }

  private sum(): PmfSum {
    return new PmfSum(this.limit, this.cutOff);
  }
}
