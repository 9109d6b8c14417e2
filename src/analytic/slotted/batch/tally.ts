import { addAt } from "./copies.js";

/** A sum of arrays whose final length is not known. */
export class Tally {
  private data = new Float64Array(16);
  private used = 0;

  get masses(): Float64Array {
    return this.data.subarray(0, this.used);
  }

  addOne(at: number, mass: number): void {
    if (mass === 0) return;
    this.reach(at + 1);
    this.data[at] += mass;
  }

  add(source: Float64Array, at = 0, weight = 1): this {
    this.reach(at + source.length);
    addAt(this.data, at, source, weight);
    return this;
  }

  private reach(length: number): void {
    this.used = Math.max(this.used, length);
    if (length <= this.data.length) return;
    const grown = new Float64Array(Math.max(length, 2 * this.data.length));
    grown.set(this.data);
    this.data = grown;
  }
}
