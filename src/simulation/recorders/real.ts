import { REAL_ZERO } from "../real-zero.js";
import type { QuantityTally } from "../tallies.js";
import { LogBins, SMALLEST_EDGE } from "./log-bins.js";
import type { BlockRecorder, RecorderOptions } from "./recorder.js";

/** 0.1 + 0.2 is not 0.3 in floating point: a value this close to a threshold, relatively, is at it. */
export const ATOM_TOLERANCE = 1e-9;

const NO_BINS = new LogBins().occupied();

class ThresholdProbe {
  readonly threshold: number;
  below = REAL_ZERO;
  at = REAL_ZERO;
  above = REAL_ZERO;
  private readonly from: number;
  private readonly to: number;

  constructor(threshold: number, tolerance: number) {
    this.threshold = threshold;
    this.from = threshold - tolerance * Math.abs(threshold);
    this.to = threshold + tolerance * Math.abs(threshold);
  }

  add(value: number, weight: number): void {
    if (value > this.to) this.above += weight;
    else if (value < this.from) this.below += weight;
    else this.at += weight;
  }
}

/** Records a real-valued quantity: its moments, and a histogram and probes where they are asked for. */
export class RealRecorder implements BlockRecorder {
  private weight = REAL_ZERO;
  /**
   * The sums are of deviations from the latest value that outweighed all before it, at first the first. That keeps the
   * moments free of cancellation, also where a value held for a tiny share of the time.
   */
  private centre = REAL_ZERO;
  private sum = REAL_ZERO;
  private squares = REAL_ZERO;
  private min = Infinity;
  private max = -Infinity;
  private readonly bins: LogBins | undefined;
  private readonly probes: ThresholdProbe[];

  constructor({ histogram, thresholds, isSmall }: RecorderOptions, tolerance = ATOM_TOLERANCE) {
    this.bins = histogram ? new LogBins(isSmall) : undefined;
    this.probes = thresholds.map((threshold) => new ThresholdProbe(threshold, tolerance));
  }

  add(value: number, weight: number): void {
    if (value < this.min || value > this.max || weight > this.weight) this.widen(value, weight);
    const deviation = value - this.centre;
    this.weight += weight;
    this.sum += weight * deviation;
    this.squares += weight * deviation * deviation;
    this.bins?.add(value, weight);
    const { probes } = this;
    for (let i = 0; i < probes.length; i++) probes[i].add(value, weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    const count = begins.length;
    if (count > 0 && this.weight === 0) this.centre = ends[0] - begins[0];
    const { centre } = this;
    let { sum, squares, min, max } = this;
    for (let i = 0; i < count; i++) {
      const span = ends[i] - begins[i];
      if (span < min) min = span;
      if (span > max) max = span;
      sum += span - centre;
      squares += (span - centre) * (span - centre);
    }
    this.weight += count;
    this.sum = sum;
    this.squares = squares;
    this.min = min;
    this.max = max;
    const { bins, probes } = this;
    if (bins) for (let i = 0; i < count; i++) bins.add(ends[i] - begins[i], 1);
    for (const probe of probes) for (let i = 0; i < count; i++) probe.add(ends[i] - begins[i], 1);
  }

  tally(): QuantityTally {
    const { weight, centre, sum, squares, max } = this;
    const min = this.min <= SMALLEST_EDGE && this.min < max ? 0 : this.min;
    const moments =
      weight > 0
        ? { mean: centre + sum / weight, squares: Math.max(0, squares - (sum * sum) / weight), min, max }
        : { mean: 0, squares: 0, min: 0, max: 0 };
    const probes = this.probes.map(({ threshold, below, at, above }) => ({ threshold, below, at, above }));
    return { weight, ...moments, ...(this.bins?.occupied() ?? NO_BINS), probes };
  }

  private recentre(centre: number): void {
    const shift = this.centre - centre;
    this.squares += shift * (2 * this.sum + this.weight * shift);
    this.sum += this.weight * shift;
    this.centre = centre;
  }

  private widen(value: number, weight: number): void {
    if (weight === 0) return;
    if (weight > this.weight) this.recentre(value);
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
  }
}
