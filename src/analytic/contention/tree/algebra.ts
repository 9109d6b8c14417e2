/** The recursions on the number of requests run on pmfs of a number of slots or, far more cheaply, on its moments. */

import { AT_ZERO, PmfSum } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { TREES } from "../results.js";

export interface Accumulator {
  addWeighted(term: Float64Array, weight: number): Accumulator;
  /** Adds the element for the sum of two independent numbers of slots. */
  addConvolution(a: Float64Array, b: Float64Array, weight?: number): Accumulator;
  trimmed(): Float64Array;
}

export interface TreeAlgebra {
  readonly noSlot: Float64Array;
  /** A slot that counts towards the quantity sought. */
  readonly counted: Float64Array;
  /** A slot of the same tree that does not. */
  readonly uncounted: Float64Array;
  sum(cutOff: number): Accumulator;
}

export function pmfAlgebra(limit: WorkLimit): TreeAlgebra {
  return {
    noSlot: AT_ZERO,
    counted: Float64Array.of(0, 1),
    uncounted: AT_ZERO,
    sum: (cutOff) => new PmfSum(limit, cutOff),
  };
}

/** Elements are the means of 1, S, S², L and LS, where S is the counted slots and L all slots. */
export function momentAlgebra(limit: WorkLimit): TreeAlgebra {
  return {
    noSlot: Float64Array.of(1, 0, 0, 0, 0),
    counted: Float64Array.of(1, 1, 1, 1, 1),
    uncounted: Float64Array.of(1, 0, 0, 1, 0),
    sum: () => new MomentSum(limit),
  };
}

class MomentSum implements Accumulator {
  private readonly sums = new Float64Array(5);

  constructor(private readonly limit: WorkLimit) {}

  addWeighted(term: Float64Array, weight: number): this {
    for (let i = 0; i < term.length; i++) this.sums[i] += weight * term[i];
    return this;
  }

  addConvolution(a: Float64Array, b: Float64Array, weight = 1): this {
    if (a.length === 0 || b.length === 0) return this;
    this.limit.spend(40, TREES);
    const { sums } = this;
    sums[0] += weight * a[0] * b[0];
    sums[1] += weight * (a[0] * b[1] + a[1] * b[0]);
    sums[2] += weight * (a[0] * b[2] + 2 * a[1] * b[1] + a[2] * b[0]);
    sums[3] += weight * (a[0] * b[3] + a[3] * b[0]);
    sums[4] += weight * (a[0] * b[4] + a[1] * b[3] + a[3] * b[1] + a[4] * b[0]);
    return this;
  }

  trimmed(): Float64Array {
    return this.sums;
  }
}
