/**
 * Convolution with the law of a station's count. At a fixed speed that law is geometric once all servers are busy, and a
 * convolution then costs as many operations an entry as there are servers.
 */
import { convolve, copiedInto, narrowed, shiftPmf, type Window } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

/** After its last mass, each further one is `ratio` times the one before. */
export interface Factor extends Window {
  readonly ratio: number;
}

/** A mass that may be dropped. The product of two larger ones is still a normal double, which keeps the loops fast. */
export const FLOOR = 1e-150;
const ZERO_COUNT: Window = { first: 0, masses: Float64Array.of(1) };
const WHAT = "the convolution of the stations";

/** Sums of counts. Each step drops at most three times `floor`, and all values from `end` on. */
export class CountSums {
  constructor(
    private readonly limit: WorkLimit,
    private readonly floor = FLOOR,
    private readonly end = Infinity,
  ) {}

  /** The law of the sum of `count` and all `factors`. */
  add(factors: readonly Factor[], count = ZERO_COUNT): Window {
    return factors.reduce((sum: Window, factor) => this.addOne(sum, factor), count);
  }

  /** Factors that add up to so many copies of one: the copies themselves, or their sum by repeated squaring. */
  copies(factor: Factor, copies: number): Factor[] {
    const width = Math.min(this.end, factor.masses.length + this.tailLength(factor));
    if (copies < 2 || copies * (factor.masses.length + 8) < 2 * width) return new Array(copies).fill(factor);
    const power = (terms: number): Window => {
      if (terms === 1) return this.add([factor]);
      const half = power(Math.floor(terms / 2));
      // The width of a sum grows with the root of its terms, once it is clear of 0.
      if (half.first > 0) this.limit.foresee(Math.min(this.end ** 2, (half.masses.length ** 2 * copies) / terms), WHAT);
      return this.add([{ ...half, ratio: 0 }, ...(terms % 2 === 1 ? [factor] : [])], half);
    };
    return [{ ...power(copies), ratio: 0 }];
  }

  /** The masses from 0 to before `end`. */
  listed({ first, masses }: Window): Float64Array {
    return this.end === Infinity
      ? shiftPmf(masses, first)
      : copiedInto(new Float64Array(this.end), shiftPmf(masses, first));
  }

  private tailLength({ ratio }: Factor): number {
    if (ratio === 0 || ratio >= 1) return ratio && Infinity;
    return Math.ceil(Math.log(this.floor * (1 - ratio)) / Math.log(ratio));
  }

  private addOne(count: Window, factor: Factor): Window {
    const { limit, floor } = this;
    const { masses, ratio } = factor;
    const first = count.first + factor.first;
    const room = this.end - first;
    if (room <= 0 || masses.length === 0) return { first: 0, masses: new Float64Array(0) };
    // `convolve` is several times as fast if it need not stop at a length.
    const convolved = (head: Float64Array): Float64Array =>
      convolve(count.masses.subarray(0, room), head.subarray(0, room), limit).subarray(0, room);
    if (ratio === 0) return narrowed({ first, masses: convolved(masses) }, floor);
    const last = masses.length - 1;
    const length = Math.min(room, count.masses.length + last + this.tailLength(factor));
    limit.hold(4 * length, WHAT);
    limit.spend(8 * length, WHAT);
    const sum = copiedInto(new Float64Array(length), convolved(masses.subarray(0, last)));
    const [terms, weight] = [count.masses, masses[last]];
    for (let n = 0, carried = 0; n + last < length; n++) {
      carried = ratio * carried + (n < terms.length ? terms[n] : 0);
      sum[n + last] += weight * carried;
    }
    return narrowed({ first, masses: sum }, floor);
  }
}
