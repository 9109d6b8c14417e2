/**
 * The series from which all the pgfs follow: W(l) is the sum over n >= l of c(n) ν M^(n-1). Here ν is the fraction of
 * unused up slots, M = down + up / z steps the availability chain, and c(n) is the product of the sources' first n
 * factors. At y = `perPacket`, (1 - 1/z) W(1) is the pgf of the work, by availability state.
 */

import { type Complex, div, mul, ONE, polynomial } from "../../../numerics/complex.js";
import { solveLinear } from "../../../numerics/lu.js";
import { zeros } from "../../../numerics/matrix.js";
import { type ComplexArray, SourceFactors, tiltedMasses } from "./factors.js";
import type { SessionQueue } from "./queue.js";
import { cumulant } from "./traffic.js";

export class WorkSeries {
  readonly terms: readonly SourceFactors[];
  /** The entries in one complex row. */
  readonly width: number;
  /** The terms that are summed one by one. The rest is geometric. */
  count = 0;
  /** The pgf of the slots that one packet takes, as set by `moveTo`. */
  perPacket: Complex = ONE;
  /** Row l is W(l), for l = 1 to `count`, as set by `sum`. */
  sums: ComplexArray = new Float64Array(0);
  /** Row n is ν M^(n-1); row `count` + 1 stands for all later rows. */
  private rows: ComplexArray = new Float64Array(0);
  private products: ComplexArray = new Float64Array(0);
  private restSummed = false;
  private readonly time: Float64Array;
  private readonly moves: ComplexArray;

  constructor(
    private readonly queue: SessionQueue,
    tilt: number,
  ) {
    this.time = tiltedMasses(queue.time, tilt, queue.limit);
    this.terms = queue.sources.map((source) => new SourceFactors(source, cumulant(queue.time, tilt), queue.limit));
    this.width = 2 * queue.availability.states;
    this.moves = new Float64Array(2 * queue.availability.states ** 2);
  }

  /** Chooses the number of terms at z, at least `least()`, and returns the operations of `prepare` and of one `sum`. */
  moveTo(z: Complex, least: () => number = () => 1): { once: number; each: number } {
    this.perPacket = polynomial(this.time, z);
    for (const terms of this.terms) terms.moveTo(this.perPacket);
    this.count = Math.max(least(), ...this.terms.map(({ count }) => count));
    let each = this.count * (2 * this.width + 6 * this.terms.length);
    for (const { count, starts, bandwidth } of this.terms)
      each += count * (3 * starts.length + 10) + 8 * bandwidth.length;
    return {
      once: this.count * (this.width ** 2 + 10) + this.width ** 3 + 8 * this.time.length + 4000,
      each: each + 200,
    };
  }

  /** Computes what depends on z alone. Call it after `moveTo`. */
  prepare(z: Complex): void {
    const { width, count, moves } = this;
    const { availability, limit } = this.queue;
    const { unused } = this.queue.empty();
    if (this.rows.length < (count + 2) * width) {
      limit.hold(8 * count * width, "the sessions' generating function");
      this.rows = new Float64Array(2 * (count + 2) * width);
      this.sums = new Float64Array(this.rows.length);
      this.products = new Float64Array(4 * (count + 2));
    }
    const { re, im } = div(ONE, z);
    for (let at = 0; at < availability.up.data.length; at++) {
      moves[2 * at] = availability.down.data[at] + availability.up.data[at] * re;
      moves[2 * at + 1] = availability.up.data[at] * im;
    }
    for (let state = 0; state < availability.states; state++) this.rows[width + 2 * state] = unused[state];
    for (let n = 1; n <= count; n++) this.step(this.rows, n * width, this.rows, (n + 1) * width);
    for (const terms of this.terms) terms.prepare();
    this.restSummed = false;
  }

  /** Sets `sums` for the argument y of the last slot. Call it after `prepare`. */
  sum(y: Complex): void {
    const { width, count, rows, sums, products } = this;
    for (const terms of this.terms) terms.evaluate(y);
    if (!this.restSummed) this.sumRest();
    this.multiplyFactors();
    sums.fill(0, (count + 2) * width, (count + 3) * width);
    for (let n = count + 1; n > 0; n--) {
      const re = products[2 * Math.min(n, count)];
      const im = products[2 * Math.min(n, count) + 1];
      for (let at = n * width; at < (n + 1) * width; at += 2) {
        sums[at] = sums[at + width] + re * rows[at] - im * rows[at + 1];
        sums[at + 1] = sums[at + width + 1] + re * rows[at + 1] + im * rows[at];
      }
    }
  }

  /** Sets the row at `to` to the one at `from` times M. They must not overlap. */
  step(source: ComplexArray, from: number, target: ComplexArray, to: number): void {
    const { width, moves } = this;
    for (let j = 0; j < width; j += 2) {
      let re = 0;
      let im = 0;
      for (let i = 0, at = j; i < width; i += 2, at += width) {
        re += source[from + i] * moves[at] - source[from + i + 1] * moves[at + 1];
        im += source[from + i] * moves[at + 1] + source[from + i + 1] * moves[at];
      }
      target[to + j] = flushed(re);
      target[to + j + 1] = flushed(im);
    }
  }

  private multiplyFactors(): void {
    let re = 1;
    let im = 0;
    for (let n = 1; n <= this.count; n++) {
      for (const { factors, count } of this.terms) {
        const at = 2 * Math.min(n, count + 1);
        const next = re * factors[at] - im * factors[at + 1];
        im = re * factors[at + 1] + im * factors[at];
        re = next;
      }
      this.products[2 * n] = re = flushed(re);
      this.products[2 * n + 1] = im = flushed(im);
    }
  }

  /** Replaces the last row r by the x with x (I - b M) = b r, for the limiting factor b, as a real system. */
  private sumRest(): void {
    const { width, moves } = this;
    const factor = this.terms.reduce((product, terms) => mul(product, terms.lastFactor), ONE);
    const last = this.rows.subarray((this.count + 1) * width, (this.count + 2) * width);
    const [system, right] = [zeros(width), zeros(width, 1)];
    for (let j = 0; j < width; j += 2) {
      const start = mul(factor, { re: last[j], im: last[j + 1] });
      right.data.set([start.re, start.im], j);
      for (let i = 0, at = j; i < width; i += 2, at += width) {
        const { re, im } = mul(factor, { re: moves[at], im: moves[at + 1] });
        system.data[j * width + i] = system.data[(j + 1) * width + i + 1] = Number(i === j) - re;
        system.data[j * width + i + 1] = im;
        system.data[(j + 1) * width + i] = -im;
      }
    }
    last.set(solveLinear(system, right, this.queue.limit).data);
    this.restSummed = true;
  }
}

/** Subnormal numbers are a hundred times slower to compute with. */
export function flushed(value: number): number {
  return Math.abs(value) < 1e-140 ? 0 : value;
}
