/** The length of a blocked-access tree and the service time of a request in it. Poisson roots have a faster method. */

import { EMPTY, NEGLIGIBLE_MASS, type Pmf, PmfSum, scaled, total, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { ContentionModel } from "../../../scenario/model/model.js";
import { type Algebra, wholeLaws } from "./algebra.js";
import { type Family, mixture, Subtrees } from "./contenders.js";
import { type CutOffs, cutOffsUnder } from "./cut-offs.js";
import { PoissonTree } from "./poisson.js";
import { Tagged } from "./tagged.js";

export type Shape = Pick<ContentionModel["tree"], "branches" | "order">;

/** The law of the number of requests in a root, times a weight. */
export interface Root {
  readonly count: Pmf;
  /** The mean of the count, if it is Poisson. */
  readonly poisson?: number;
}

export class Trees {
  private readonly algebra: Algebra;
  private readonly subtrees: Subtrees;
  private rarity = 1;

  /** Give `cutOffs` where the roots are known beforehand. */
  constructor(
    private readonly shape: Shape,
    private readonly limit: WorkLimit,
    cutOffs?: CutOffs,
  ) {
    this.algebra = wholeLaws(limit);
    this.subtrees = new Subtrees(this.algebra, shape.branches, cutOffs ?? (() => NEGLIGIBLE_MASS / this.rarity));
  }

  /** The slots after the root. Roots larger than any so far have at most the share `rarity`, and need less precision. */
  length({ count, poisson }: Root, rarity = 1): Pmf {
    if (poisson !== undefined)
      return new PoissonTree(poisson, this.shape.branches, this.limit, NEGLIGIBLE_MASS / rarity).length();
    this.rarity = rarity;
    return this.subtrees.after(trim(count, NEGLIGIBLE_MASS / rarity));
  }

  /** The service time of a tagged request, for each of these laws of its contenders, times the root's weight. */
  services(roots: readonly Root[]): Pmf[] {
    if (roots.every(({ poisson }) => poisson !== undefined)) return roots.map((root) => this.poissonService(root));
    const rivals = roots.reduce((sum, { count }) => sum.add(count), new PmfSum(this.limit)).trimmed();
    const byRivals = serviceByRivals(this.algebra, this.shape, this.subtrees, rivals, this.limit);
    return roots.map(({ count }) => mixture(this.algebra, byRivals, count));
  }

  private poissonService({ count, poisson = 0 }: Root): Pmf {
    const weight = total(count);
    if (weight <= NEGLIGIBLE_MASS) return EMPTY;
    const tree = new PoissonTree(poisson, this.shape.branches, this.limit, NEGLIGIBLE_MASS / Math.min(1, weight));
    return scaled(this.shape.order === "depth-first" ? tree.depthFirstService() : tree.breadthFirstService(), weight);
  }
}

export function serviceByRivals(
  algebra: Algebra,
  { branches, order }: Shape,
  subtrees: Subtrees,
  rivals: Pmf,
  limit: WorkLimit,
): Family {
  const tagged = new Tagged(algebra, branches, rivals, cutOffsUnder(rivals, branches, limit));
  return order === "depth-first" ? tagged.depthFirst(subtrees) : tagged.breadthFirst();
}
