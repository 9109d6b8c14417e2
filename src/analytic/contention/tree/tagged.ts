import { EMPTY, NEGLIGIBLE_MASS, type Pmf } from "../../../numerics/pmf/index.js";
import type { TreeAlgebra } from "./algebra.js";
import { type CutOffs, relaxed } from "./cut-offs.js";
import { type ByRequests, binomialSplit, Subtrees, withRepeats } from "./subtrees.js";

/** The slots of a tree up to the success of a tagged request, for each number of `contenders` that it can have. */
export class TaggedRequest {
  private readonly uncounted: readonly ByRequests[];

  constructor(
    private readonly algebra: TreeAlgebra,
    private readonly branches: number,
    private readonly contenders: Pmf,
    private readonly cutOffs: CutOffs,
  ) {
    this.uncounted = new Subtrees(algebra, branches, cutOffs, algebra.uncounted).upTo(contenders.length - 1);
  }

  depthFirst(subtrees: Subtrees): ByRequests {
    const { algebra, branches, cutOffs } = this;
    const siblings = this.siblings(subtrees.upTo(this.contenders.length - 1), this.uncounted[0], cutOffs);
    const service = this.atOnce();
    const retries = [EMPTY];
    for (let n = 1; n < service.length; n++) {
      const later = binomialSplit(algebra, retries, siblings, n, 1 / branches, cutOffs(n));
      const known = algebra.sum(cutOffs(n)).addWeighted(service[n], 1).addConvolution(later, algebra.counted).trimmed();
      service[n] = retries[n] = withRepeats(algebra, known, branches ** -n, algebra.counted, cutOffs(n));
    }
    return service;
  }

  /** Sums over the depth d of the success. Subtrees left of the request's path count to depth d, others to d - 1. */
  breadthFirst(): ByRequests {
    const { algebra, branches, contenders, cutOffs: fine } = this;
    let atDepth = this.atOnce();
    let right = this.uncounted;
    const service = atDepth.map((first) => algebra.sum(NEGLIGIBLE_MASS).addWeighted(first, 1));
    for (let reach = contenders.length; reach > NEGLIGIBLE_MASS; reach /= branches) {
      // Each contender stays with the request for another slot with chance 1 / q.
      const cutOffs = relaxed(fine, reach);
      const left = [
        this.each((n, cutOff) => (n < 2 ? algebra.noSlot : this.oneMore(right[branches - 1][n], cutOff)), cutOffs),
      ];
      for (let others = 1; others < branches; others++)
        left[others] = this.each(
          (n, cutOff) => binomialSplit(algebra, left[0], left[others - 1], n, 1 / (others + 1), cutOff),
          cutOffs,
          others + 1,
        );
      const siblings = this.siblings(left, right[0], cutOffs);
      const retries = [EMPTY, ...atDepth.slice(1)];

      atDepth = this.each(
        (n) => this.oneMore(binomialSplit(algebra, retries, siblings, n, 1 / branches, fine(n)), fine(n)),
        cutOffs,
      );
      for (const [n, slots] of atDepth.entries()) service[n].addWeighted(slots, 1);
      right = left;
    }
    return service.map((sum) => sum.trimmed());
  }

  /** Success at the first attempt: all contenders are in the other mini-slots. */
  private atOnce(): Float64Array[] {
    const { algebra, branches } = this;
    return Array.from(this.contenders, (_, n) =>
      algebra
        .sum(0)
        .addConvolution(this.uncounted[branches - 2][n], algebra.counted, (1 - 1 / branches) ** n)
        .trimmed(),
    );
  }

  /** Of i other mini-slots, all are to the left with chance 1 / (i + 1); otherwise the last is to the right. */
  private siblings(left: readonly ByRequests[], right: ByRequests, cutOffs: CutOffs): ByRequests {
    const { algebra } = this;
    let siblings: ByRequests = [algebra.noSlot];
    for (let others = 1; others < this.branches; others++) {
      const fewer = siblings;
      siblings = this.each(
        (n, cutOff) =>
          algebra
            .sum(cutOff)
            .addWeighted(binomialSplit(algebra, right, fewer, n, 1 / others, cutOff), others / (others + 1))
            .addWeighted(left[others - 1][n], 1 / (others + 1))
            .trimmed(),
        cutOffs,
        others,
      );
    }
    return siblings;
  }

  private oneMore(slots: Float64Array, cutOff: number): Float64Array {
    return this.algebra.sum(cutOff).addConvolution(slots, this.algebra.counted).trimmed();
  }

  /** Numbers of requests that are too rare to matter are left empty. */
  private each(
    compute: (requests: number, cutOff: number) => Float64Array,
    cutOffs: CutOffs,
    miniSlots = 1,
  ): Float64Array[] {
    return Array.from(this.contenders, (_, n) =>
      cutOffs(n, miniSlots) < 1 ? compute(n, cutOffs(n, miniSlots)) : EMPTY,
    );
  }
}
