import type { QuantityTally } from "../tallies.js";
import type { BlockRecorder } from "./recorder.js";

/** Adds to a recorder the raw moments up to an order. They are taken from the values themselves, not from their bins. */
export class PowerRecorder implements BlockRecorder {
  private readonly recorder: BlockRecorder;
  private readonly sums: Float64Array;

  constructor(recorder: BlockRecorder, highestOrder: number) {
    this.recorder = recorder;
    this.sums = new Float64Array(highestOrder + 1);
  }

  add(value: number, weight: number): void {
    this.recorder.add(value, weight);
    this.addPowers(value, weight);
  }

  addSpans(begins: Float64Array, ends: Float64Array): void {
    this.recorder.addSpans(begins, ends);
    for (let i = 0; i < begins.length; i++) this.addPowers(ends[i] - begins[i], 1);
  }

  tally(): QuantityTally {
    return { ...this.recorder.tally(), powers: this.sums.slice() };
  }

  private addPowers(value: number, weight: number): void {
    const { sums } = this;
    for (let order = 0, term = weight; order < sums.length; order++, term *= value) sums[order] += term;
  }
}
