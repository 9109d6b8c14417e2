import { lengthened } from "../collections/lengthened.js";
import type { Probe, QuantityTally } from "../tallies.js";
import type { Bins } from "./log-bins.js";
import { RealRecorder } from "./real.js";
import type { BlockRecorder, RecorderOptions } from "./recorder.js";

/** Values up to this have a bin each. It is an edge of the logarithmic bins, which take over above it. */
export const LARGEST_EXACT = 2 ** 17;

/**
 * Records an integer-valued quantity with one addition per value. Moments and probes are read from the histogram at the
 * end.
 */
export class IntegerRecorder implements BlockRecorder {
  private readonly options: RecorderOptions;
  private weights = new Float64Array(8);
  private readonly large: RealRecorder;

  constructor(options: RecorderOptions) {
    this.options = options;
    this.large = new RealRecorder(options, 0);
  }

  add(value: number, weight: number): void {
    const { weights } = this;
    if (value < weights.length) weights[value | 0] += weight;
    else this.addBeyond(value, weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    for (let i = countSpans(this.weights, begins, ends, 0); i < begins.length; ) {
      this.addBeyond(ends[i] - begins[i], 1);
      i = countSpans(this.weights, begins, ends, i + 1);
    }
  }

  tally(): QuantityTally {
    const values: number[] = [];
    for (let value = 0; value < this.weights.length; value++) if (this.weights[value] > 0) values.push(value);
    const large = this.large.tally();
    const weight = this.total(values, () => 1) + large.weight;
    const min = values[0] ?? large.min;
    const max = large.weight > 0 ? large.max : (values.at(-1) ?? 0);
    const excess = this.total(values, (value) => value - min) + large.weight * (large.mean - min);
    const mean = weight > 0 ? min + excess / weight : 0;
    const squares =
      this.total(values, (value) => (value - mean) ** 2) + large.squares + large.weight * (large.mean - mean) ** 2;
    const probes = large.probes.map((probe) => this.completed(probe, values));
    return { weight, mean, squares, min, max, ...this.bins(this.options.histogram ? values : [], large), probes };
  }

  private addBeyond(value: number, weight: number): void {
    if (value > LARGEST_EXACT) {
      this.large.add(value, weight);
      return;
    }
    this.weights = lengthened(this.weights, Math.min(2 * value, LARGEST_EXACT + 1));
    this.weights[value] += weight;
  }

  private total(values: readonly number[], of: (value: number) => number): number {
    return values.reduce((sum, value) => sum + this.weights[value] * of(value), 0);
  }

  private completed({ threshold, below, at, above }: Probe, values: readonly number[]): Probe {
    return {
      threshold,
      below: below + this.total(values, (value) => +(value < threshold)),
      at: at + this.total(values, (value) => +(value === threshold)),
      above: above + this.total(values, (value) => +(value > threshold)),
    };
  }

  private bins(values: readonly number[], large: Bins): Bins {
    const weights = values.map((value) => this.weights[value]);
    return {
      lows: joined(values, large.lows),
      highs: joined(values, large.highs),
      weights: joined(weights, large.weights),
    };
  }
}

/**
 * Counts the spans from `first` on, and returns the index of the first that has no bin. A loop without calls is twice
 * as fast.
 */
function countSpans(weights: Float64Array, begins: Float64Array, ends: Float64Array, first: number): number {
  let i = first;
  for (; i < begins.length; i++) {
    const span = ends[i] - begins[i];
    if (span >= weights.length) break;
    weights[span | 0]++;
  }
  return i;
}

function joined(first: readonly number[], second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
