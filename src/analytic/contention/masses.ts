/** Sums and products of laws on the whole numbers. Nothing subtracts, so far tails keep their relative accuracy. */

import { addFourShifts } from "../../numerics/pmf/index.js";
import { ARRAY_COST, type WorkLimit } from "../../numerics/work-limit.js";

/** P(X = 0), P(X = 1), ..., perhaps times a weight. Empty where there is no mass at all. */
export type Masses = Float64Array;

/** A single term below this is dropped. */
export const NEGLIGIBLE = 1e-28;
export const NOTHING: Masses = new Float64Array(0);
export const AT_ZERO: Masses = Float64Array.of(1);

export const TREES = "resolving the trees";
/** What a call costs, and what a new array does, in multiply-adds. */
const OVERHEAD = 50;
const ALLOCATION = ARRAY_COST + 100;
/** Entries of one factor that go at once, which spares most loads and stores of the sum. */
const ROWS = 4;

/** Gathers weighted laws, and weighted laws of sums, dropping terms below `cutOff`. */
export class Sum {
  private data = NOTHING;

  constructor(
    private readonly limit: WorkLimit,
    private readonly cutOff = NEGLIGIBLE,
  ) {}

  add(masses: Masses, weight = 1, shift = 0): this {
    if (weight === 0 || masses.length === 0) return this;
    this.limit.spend(masses.length + OVERHEAD, TREES);
    const data = this.reserve(masses.length + shift);
    for (let k = 0; k < masses.length; k++) data[k + shift] += weight * masses[k];
    return this;
  }

  addAt(value: number, mass: number): this {
    if (mass !== 0) this.reserve(value + 1)[value] += mass;
    return this;
  }

  /** Adds the law of the sum of two independent numbers. No entry of either may exceed 1. */
  addProduct(a: Masses, b: Masses, weight = 1): this {
    const least = this.cutOff / weight;
    const fromA = firstAbove(a, least);
    const fromB = firstAbove(b, least);
    this.limit.spend(a.length + b.length + OVERHEAD, TREES);
    if (fromA === a.length || fromB === b.length) return this;
    const toA = lastAbove(a, least);
    const toB = lastAbove(b, least);
    const data = this.reserve(toA + toB + ROWS);
    let work = 0;
    for (let i = fromA; i <= toA; i += ROWS) {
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
    this.limit.spend(work, TREES);
    return this;
  }

  result(): Masses {
    return this.data.subarray(0, lastAbove(this.data, this.cutOff) + 1);
  }

  private reserve(length: number): Float64Array {
    if (length > this.data.length) {
      this.limit.hold(3 * length, TREES);
      this.limit.spend(length + ALLOCATION, TREES);
      const longer = new Float64Array(Math.max(length, Math.ceil(1.5 * this.data.length)));
      longer.set(this.data);
      this.data = longer;
    }
    return this.data;
  }
}

/** The length of `masses` if no entry is above `least`. */
export function firstAbove(masses: Masses, least = 0): number {
  let first = 0;
  while (first < masses.length && masses[first] <= least) first++;
  return first;
}

function lastAbove(masses: Masses, least: number): number {
  let last = masses.length - 1;
  while (last >= 0 && masses[last] <= least) last--;
  return last;
}

export function product(a: Masses, b: Masses, limit: WorkLimit, cutOff = NEGLIGIBLE): Masses {
  return new Sum(limit, cutOff).addProduct(a, b).result();
}
