import { narrowed, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { CountSums, type Factor, FLOOR } from "./factors.js";

/**
 * The population vectors up to that of a closed network, numbered so that `size` - 1 - i is what vector i leaves over.
 * A station's weight for a vector is its factor at their total, times the multinomial probability of that split.
 */
export class Lattice {
  readonly size: number;
  readonly customers: number;
  readonly strides: Int32Array;
  /** The total of each vector. */
  readonly totals: Int32Array;
  /** For each vector, a bit for each chain that has customers in it. */
  readonly present: Int32Array;
  private readonly sums: CountSums;

  constructor(
    readonly populations: readonly number[],
    private readonly limit: WorkLimit,
  ) {
    this.size = sizeOf(populations);
    this.customers = total(populations);
    this.strides = Int32Array.from(populations, (_, chain) => sizeOf(populations.slice(0, chain)));
    this.totals = new Int32Array(this.size);
    this.present = new Int32Array(this.size);
    for (const [chain, stride] of this.strides.entries())
      for (let i = stride; i < stride * (populations[chain] + 1); i++) {
        this.totals[i] = this.totals[i - stride] + 1;
        this.present[i] = this.present[i - stride] | (1 << chain);
      }
    this.sums = new CountSums(limit, FLOOR, this.customers + 1);
  }

  /** The operations of `convolved`. */
  cost(factors: readonly Factor[]): number {
    const chains = this.populations.length;
    const passes = ({ first, masses }: Factor): number =>
      chains === 1 ? masses.length / 2 + 10 : 2 * chains * (first + masses.length + 2);
    return this.size * total(factors.map(passes));
  }

  /** The probability of each vector among those of its total, if a customer is of each chain with these `shares`. */
  multinomial(shares: Float64Array): Float64Array {
    this.limit.spend(4 * this.size * shares.length, CONVOLUTION);
    const weights = new Float64Array(this.size);
    weights[0] = 1;
    for (let i = 1; i < this.size; i++) weights[i] = this.oneFewer(weights, i, shares);
    return weights;
  }

  /** The weights of `vector` with further stations, which have these factors and shares. */
  convolved(vector: Float64Array, factors: readonly Factor[], shares: Float64Array): Float64Array {
    if (shares.length === 1)
      return this.sums.listed(this.sums.add(factors, narrowed({ first: 0, masses: vector }, FLOOR)));
    this.limit.spend(this.cost(factors), CONVOLUTION);
    return factors.reduce((sum, factor) => this.byHorner(sum, factor, shares), vector);
  }

  /** The factor is a power series in the operator `oneFewer`. Its geometric tail takes one pass, and each other term one. */
  private byHorner(vector: Float64Array, { first, masses, ratio }: Factor, shares: Float64Array): Float64Array {
    const { size, totals, customers } = this;
    const sum = new Float64Array(size);
    const last = masses.length - 1;
    for (let i = 0; i < size && last >= 0; i++)
      sum[i] = masses[last] * vector[i] + ratio * this.oneFewer(sum, i, shares);
    for (let term = first + last - 1; term >= 0; term--) {
      const mass = term >= first ? masses[term - first] : 0;
      for (let i = size - 1; i >= 0; i--)
        if (totals[i] + term <= customers) sum[i] = mass * vector[i] + this.oneFewer(sum, i, shares);
    }
    return sum;
  }

  /** The average of `weights` over the vectors that have one customer fewer than vector i. */
  private oneFewer(weights: Float64Array, i: number, shares: Float64Array): number {
    const { strides } = this;
    let sum = 0;
    for (let chain = 0, bits = this.present[i]; bits !== 0; chain++, bits >>= 1)
      if (bits & 1) sum += shares[chain] * weights[i - strides[chain]];
    return sum < FLOOR ? 0 : sum;
  }
}

export const CONVOLUTION = "the convolution over the closed populations";

export function sizeOf(populations: readonly number[]): number {
  return populations.reduce((size, population) => size * (population + 1), 1);
}
