import { SMALLEST_DRAW } from "../../distributions/continuous/gamma.js";
import { REAL_ZERO } from "../real-zero.js";
import type { QuantityTally } from "../tallies.js";

export type Bins = Pick<QuantityTally, "lows" | "highs" | "weights">;

/** A bin is named by a double's exponent and the first of the 20 mantissa bits in its upper word. */
const FINE = { droppedBits: 10, margin: 4096 };
const COARSE = { droppedBits: 14, margin: 64 };
/** The values up to this share one bin, since a draw below `SMALLEST_DRAW` stands for any smaller one. */
export const SMALLEST_EDGE = 2 ** Math.ceil(Math.log2(SMALLEST_DRAW));

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const UPPER = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;
const LOWER = 1 - UPPER;

/**
 * A histogram with a bin for 0 and one for the tiniest values, then 1,024 bins to each doubling, closed at their upper
 * ends. A coarse one has 64.
 */
export class LogBins {
  private zero = REAL_ZERO;
  private tiny = REAL_ZERO;
  /** Covers only the stretch of bins that has been used, from bin `first` on. */
  private weights = new Float64Array(0);
  private first = 0;
  private readonly droppedBits: number;
  private readonly margin: number;

  constructor(isCoarse = false) {
    const { droppedBits, margin } = isCoarse ? COARSE : FINE;
    this.droppedBits = droppedBits;
    this.margin = margin;
  }

  add(value: number, weight: number): void {
    if (value <= SMALLEST_EDGE) {
      if (value > 0) this.tiny += weight;
      else this.zero += weight;
      return;
    }
    double[0] = value;
    // The bits of the next smaller double, so that an edge falls in the bin below it.
    const bin = (words[UPPER] - +(words[LOWER] === 0)) >> this.droppedBits;
    if (bin < this.first || bin - this.first >= this.weights.length) this.cover(bin);
    this.weights[bin - this.first] += weight;
  }

  occupied(): Bins {
    const { weights, first, zero, tiny } = this;
    let count = +(zero > 0) + +(tiny > 0);
    for (let index = 0; index < weights.length; index++) if (weights[index] > 0) count++;
    const bins = { lows: new Float64Array(count), highs: new Float64Array(count), weights: new Float64Array(count) };
    let row = 0;
    if (zero > 0) bins.weights[row++] = zero;
    if (tiny > 0) {
      bins.highs[row] = SMALLEST_EDGE;
      bins.weights[row++] = tiny;
    }
    for (let index = 0; index < weights.length; index++) {
      if (!(weights[index] > 0)) continue;
      bins.lows[row] = doubleWith((first + index) << this.droppedBits);
      bins.highs[row] = doubleWith((first + index + 1) << this.droppedBits);
      bins.weights[row++] = weights[index];
    }
    return bins;
  }

  private cover(bin: number): void {
    const old = this.weights;
    if (old.length === 0) this.first = bin;
    const margin = Math.max(this.margin, old.length >> 1);
    const first = Math.max(0, Math.min(this.first, bin - margin));
    this.weights = new Float64Array(Math.max(this.first + old.length, bin + margin) - first);
    this.weights.set(old, this.first - first);
    this.first = first;
  }
}

function doubleWith(upperWord: number): number {
  words[UPPER] = upperWord;
  words[LOWER] = 0;
  return double[0];
}
