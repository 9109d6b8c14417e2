/** The length of a blocked-access tree and the service time of a request in it. Poisson roots have a faster method. */

import { EMPTY, NEGLIGIBLE_MASS, type Pmf, PmfSum, scaled, total, trim } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { ContentionModel } from "../../../scenario/model/model.js";
import { pmfAlgebra, type TreeAlgebra } from "./algebra.js";
import { type CutOffs, cutOffsUnder } from "./cut-offs.js";
import { PoissonTree } from "./poisson.js";
import { type ByRequests, mixOverCount, Subtrees } from "./subtrees.js";
import { TaggedRequest } from "./tagged.js";

export type TreeShape = Pick<ContentionModel["tree"], "branches" | "order">;

/** The law of the number of requests in a root, times a weight. */
export interface RootCount {
  readonly count: Pmf;
  /** The mean of the count, if it is Poisson. */
  readonly poisson?: number;
}

export class BlockedTrees {
  private readonly algebra: TreeAlgebra;
  private readonly subtrees: Subtrees;
  private rarity = 1;

  /** Give `cutOffs` where the roots are known beforehand. Trees with a Poisson root drop the mass `negligible`. */
  constructor(
    readonly shape: TreeShape,
    private readonly limit: WorkLimit,
    cutOffs?: CutOffs,
    private readonly negligible = NEGLIGIBLE_MASS,
  ) {
    this.algebra = pmfAlgebra(limit);
    this.subtrees = new Subtrees(this.algebra, shape.branches, cutOffs ?? (() => NEGLIGIBLE_MASS / this.rarity));
  }

  /** The slots after the root. Roots larger than any so far have at most the share `rarity`, and need less precision. */
  length({ count, poisson }: RootCount, rarity = 1): Pmf {
    if (poisson !== undefined)
      return new PoissonTree(poisson, this.shape.branches, this.limit, this.negligible / rarity).length();
    this.rarity = rarity;
    return this.subtrees.after(trim(count, NEGLIGIBLE_MASS / rarity));
  }

  /** The service time of a tagged request, for each of these laws of its contenders, times the root's weight. */
  services(roots: readonly RootCount[]): Pmf[] {
    if (roots.every(({ poisson }) => poisson !== undefined)) return roots.map((root) => this.poissonService(root));
    const contenders = roots.reduce((sum, { count }) => sum.add(count), new PmfSum(this.limit)).trimmed();
    const byContenders = serviceByContenders(this.algebra, this.shape, this.subtrees, contenders, this.limit);
    return roots.map(({ count }) => mixOverCount(this.algebra, byContenders, count));
  }

  private poissonService({ count, poisson = 0 }: RootCount): Pmf {
    const weight = total(count);
    if (weight <= this.negligible) return EMPTY;
    const tree = new PoissonTree(poisson, this.shape.branches, this.limit, this.negligible / Math.min(1, weight));
    return scaled(this.shape.order === "depth-first" ? tree.depthFirstService() : tree.breadthFirstService(), weight);
  }
}

export function serviceByContenders(
  algebra: TreeAlgebra,
  { branches, order }: TreeShape,
  subtrees: Subtrees,
  contenders: Pmf,
  limit: WorkLimit,
): ByRequests {
  const tagged = new TaggedRequest(algebra, branches, contenders, cutOffsUnder(contenders, branches, limit));
  return order === "depth-first" ? tagged.depthFirst(subtrees) : tagged.breadthFirst();
}
