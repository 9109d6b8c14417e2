/** The length of a tree by recursion on the number of requests, which split binomially. */
import { binomialWindow, EMPTY, NEGLIGIBLE_MASS, type Pmf } from "../../../numerics/pmf/index.js";
import type { TreeAlgebra } from "./algebra.js";
import type { CutOffs } from "./cut-offs.js";

/** An element of the algebra for each number of requests. */
export type ByRequests = readonly Float64Array[];

/** The slots taken by one mini-slot and by the others together, when each request picks it with probability `share`. */
export function binomialSplit(
  algebra: TreeAlgebra,
  one: ByRequests,
  others: ByRequests,
  requests: number,
  share: number,
  cutOff: number,
): Float64Array {
  if (cutOff >= 1) return EMPTY;
  const sum = algebra.sum(cutOff);
  const { first, masses } = binomialWindow(requests, share, cutOff);
  for (let index = 0, k = first; index < masses.length; index++, k++)
    sum.addConvolution(one[k] ?? EMPTY, others[requests - k] ?? EMPTY, masses[index]);
  return sum.trimmed();
}

/** Solves x = known + chance × slot × x: all requests may pick the same mini-slot again. */
export function withRepeats(
  algebra: TreeAlgebra,
  known: Float64Array,
  chance: number,
  slot: Float64Array,
  cutOff: number,
): Float64Array {
  const sum = algebra.sum(cutOff).addWeighted(known, 1);
  for (let weight = chance, term = known; weight > cutOff; weight *= chance) {
    term = algebra.sum(cutOff).addConvolution(term, slot, chance).trimmed();
    sum.addWeighted(term, 1);
  }
  return sum.trimmed();
}

/** The slots that the nodes of a tree take. It grows as larger numbers are asked for. */
export class Subtrees {
  /** Entry i: the slots that follow from i + 1 mini-slots, by the number of requests in them. */
  private readonly below: Float64Array[][];

  constructor(
    private readonly algebra: TreeAlgebra,
    private readonly branches: number,
    private readonly cutOffs: CutOffs,
    private readonly slot = algebra.counted,
  ) {
    this.below = Array.from({ length: branches }, () => [algebra.noSlot, algebra.noSlot]);
  }

  upTo(requests: number): readonly ByRequests[] {
    while (this.below[this.branches - 1].length <= requests) this.grow(this.below[this.branches - 1].length);
    return this.below;
  }

  /** The slots after a root with this count. */
  after(count: Pmf): Float64Array {
    return mixOverCount(this.algebra, this.upTo(count.length - 1)[this.branches - 1], count);
  }

  /** Splits that keep all requests together refer to the unknown itself, so they are left out at first and added last. */
  private grow(requests: number): void {
    const { algebra, below, branches, cutOffs } = this;
    const cutOff = cutOffs(requests);
    below[0][requests] = EMPTY;
    for (let others = 1; others < branches; others++)
      below[others][requests] = binomialSplit(
        algebra,
        below[0],
        below[others - 1],
        requests,
        1 / (others + 1),
        cutOffs(requests, others + 1),
      );
    const after = withRepeats(algebra, below[branches - 1][requests], branches ** (1 - requests), this.slot, cutOff);
    const node = algebra.sum(cutOff).addConvolution(after, this.slot).trimmed();
    for (const [others, byRequests] of below.entries())
      byRequests[requests] = algebra
        .sum(cutOffs(requests, others + 1))
        .addWeighted(byRequests[requests], 1)
        .addWeighted(node, (others + 1) ** (1 - requests))
        .trimmed();
  }
}

export function mixOverCount(algebra: TreeAlgebra, byRequests: ByRequests, count: Pmf): Float64Array {
  const sum = algebra.sum(NEGLIGIBLE_MASS);
  for (let n = 0; n < Math.min(count.length, byRequests.length); n++) sum.addWeighted(byRequests[n], count[n]);
  return sum.trimmed();
}
