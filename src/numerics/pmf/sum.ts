import { ARRAY_COST, type WorkLimit } from "../work-limit.js";
import { copiedInto, EMPTY, type Pmf } from "./basic.js";
import { addAt, addFourShifts } from "./shifted-copies.js";

/** The default truncation tolerance of a `PmfSum`. */
export const NEGLIGIBLE_MASS = 1e-28;

const WHAT = "a convolution";
/** The operations that a call costs, and those that a new array costs. */
const OVERHEAD = 50;
const ALLOCATION = ARRAY_COST + 100;

/** A weighted sum of pmfs and of their convolutions, which grows as needed. */
export class PmfSum {
  private data = EMPTY;
  private used = 0;

  /** Without `limit`, the caller counts the work. Only `addConvolution` and `trimmed` drop terms below `cutOff`. */
  constructor(
    private readonly limit?: WorkLimit,
    private readonly cutOff = NEGLIGIBLE_MASS,
  ) {}

  /** A view of all entries that have been added to. */
  get masses(): Pmf {
    return this.data.subarray(0, this.used);
  }

  /** A view that ends at the last entry above the cut-off. It is empty if there is none. */
  trimmed(): Pmf {
    return this.data.subarray(0, lastAbove(this.data, this.cutOff) + 1);
  }

  addOne(at: number, mass: number): this {
    if (mass !== 0) this.reserve(at + 1)[at] += mass;
    return this;
  }

  /** Adds `weight` times `source`, shifted up by `at`. */
  add(source: Pmf, at = 0, weight = 1): this {
    if (source.length > 0) this.limit?.spend(source.length + OVERHEAD, WHAT);
    addAt(this.reserve(at + source.length), at, source, weight);
    return this;
  }

  addWeighted(source: Pmf, weight: number): this {
    return weight === 0 ? this : this.add(source, 0, weight);
  }

  /** Adds the law of the sum of two independent variables. No entry of either may exceed 1. */
  addConvolution(a: Pmf, b: Pmf, weight = 1): this {
    const least = this.cutOff / weight;
    const fromA = firstAbove(a, least);
    const fromB = firstAbove(b, least);
    this.limit?.spend(a.length + b.length + OVERHEAD, WHAT);
    if (fromA === a.length || fromB === b.length) return this;
    const toA = lastAbove(a, least);
    const toB = lastAbove(b, least);
    const data = this.reserve(toA + toB + 4);
    let work = 0;
    for (let i = fromA; i <= toA; i += 4) {
      const a0 = weight * a[i];
      const a1 = i + 1 <= toA ? weight * a[i + 1] : 0;
      const a2 = i + 2 <= toA ? weight * a[i + 2] : 0;
      const a3 = i + 3 <= toA ? weight * a[i + 3] : 0;
      const needed = this.cutOff / (a0 + a1 + a2 + a3);
      let from = fromB;
      let to = toB;
      while (from <= to && b[from] <= needed) from++;
      while (to >= from && b[to] <= needed) to--;
      addFourShifts(data, i, b, from, to + 1, a0, a1, a2, a3);
      work += toB - fromB + 2 * (to - from) + 20;
    }
    this.limit?.spend(work, WHAT);
    return this;
  }

  private reserve(length: number): Float64Array {
    this.used = Math.max(this.used, length);
    if (length > this.data.length) {
      this.limit?.hold(3 * length, WHAT);
      this.limit?.spend(length + ALLOCATION, WHAT);
      this.data = copiedInto(new Float64Array(Math.max(length, Math.ceil(1.5 * this.data.length))), this.data);
    }
    return this.data;
  }
}

/** The convolution of `a` and `b` without the terms below `cutOff`, which are not computed. */
export function convolveAbove(a: Pmf, b: Pmf, limit: WorkLimit, cutOff = NEGLIGIBLE_MASS): Pmf {
  return new PmfSum(limit, cutOff).addConvolution(a, b).trimmed();
}

/** The index of the first entry above `least`, or the length if there is none. */
export function firstAbove(masses: Pmf, least = 0): number {
  let first = 0;
  while (first < masses.length && masses[first] <= least) first++;
  return first;
}

function lastAbove(masses: Pmf, least: number): number {
  let last = masses.length - 1;
  while (last >= 0 && masses[last] <= least) last--;
  return last;
}
