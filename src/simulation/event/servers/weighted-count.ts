import { REAL_ZERO } from "../../real-zero.js";

/** The total is summed afresh once it is below this share of its peak, whose rounding errors it still carries. */
const LEAST_SHARE = 1e-4;

/** Counts things of several kinds, such as customers by class, and keeps the sum of their weights. */
export class WeightedCount {
  total = REAL_ZERO;
  private readonly weights: Float64Array;
  private readonly counts: Int32Array;
  private size = 0;
  private peak = REAL_ZERO;

  constructor(weights: readonly number[]) {
    this.weights = Float64Array.from(weights);
    this.counts = new Int32Array(weights.length);
  }

  of(kind: number): number {
    return this.weights[kind];
  }

  change(kind: number, by: number): void {
    const { counts, weights } = this;
    counts[kind] += by;
    this.size += by;
    this.total += by * weights[kind];
    this.peak = Math.max(this.peak, this.total);
    if (this.size > 0 && this.total >= LEAST_SHARE * this.peak) return;
    this.total = this.size > 0 ? weights.reduce((sum, weight, i) => sum + weight * counts[i], 0) : 0;
    this.peak = this.total;
  }
}
