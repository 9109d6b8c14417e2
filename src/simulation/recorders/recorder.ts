import { REAL_ZERO } from "../real-zero.js";
import type { QuantityTally } from "../tallies.js";

/** Takes in the values of one quantity, in memory that does not grow with their number. */
export interface Recorder {
  /** `value` is finite and not negative. `weight` is 1 for a customer, or the time for which the value held. */
  add(value: number, weight: number): void;
  tally(): QuantityTally;
}

export interface BlockRecorder extends Recorder {
  /** For each customer, the time from its beginning to its end. */
  addSpans(begins: Float64Array, ends: Float64Array): void;
}

/** What is asked of a quantity beyond its moments. */
export interface RecorderOptions {
  readonly histogram: boolean;
  readonly thresholds: readonly number[];
  /** For one of many intervals: the histogram takes less memory, and is coarser for real values. */
  readonly isSmall?: boolean;
}

/** The numerator and denominator of a scalar measure such as `loss`. */
export class RatioSums {
  numerator = REAL_ZERO;
  denominator = REAL_ZERO;

  add(numerator: number, denominator: number): void {
    this.numerator += numerator;
    this.denominator += denominator;
  }
}
