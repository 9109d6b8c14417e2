/** The law of the slots that a tree takes after a Poisson root of any size, to an absolute accuracy near rounding. */

import { fft, powerOfTwoFrom } from "../../../numerics/fft.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { dot } from "../../../numerics/matrix.js";
import { copiedInto, mix, proportions, type Window } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { TREES } from "../results.js";
import type { Splitting, TwoMoments } from "./splitting.js";

/** The law of a small tree ends where a mass, times the square of its length, is below this. */
const NEGLIGIBLE = 1e-15;
/** The window of a law reaches this many standard deviations to each side, and further by the tail of a small tree. */
const DEVIATIONS = 10;

/** A generating function at the roots of unity. */
interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function treeLengths(splitting: Splitting, [mean, square]: TwoMoments, limit: WorkLimit): (x: number) => Window {
  const { branches, basis } = splitting;
  const small = smallTrees(splitting, limit);
  const terms = small[0].length;
  const spectrumOf = (factors: Float64Array, size: number): Spectrum => {
    limit.spend(2 * terms * factors.length, TREES);
    const [re, im] = [new Float64Array(size), new Float64Array(size)];
    re.set(mix(small, factors));
    fft(re, im, limit);
    return { re, im };
  };
  const shared = lazyBy((size: number) => ({
    z: {
      re: Float64Array.from({ length: size }, (_, k) => Math.cos((2 * Math.PI * k) / size)),
      im: Float64Array.from({ length: size }, (_, k) => -Math.sin((2 * Math.PI * k) / size)),
    },
    none: spectrumOf(splitting.withNone, size),
    one: spectrumOf(splitting.withOne, size),
  }));

  /** A mini-slot takes a slot and its subtree, unless it holds no request or one. */
  const spectrumAt = (x: number, size: number): Spectrum => {
    if (x <= splitting.end) return spectrumOf(basis.at(x), size);
    const { re, im } = spectrumAt(splitting.next(x), size);
    const { z, none, one } = shared(size);
    const empty = Math.exp(-x / branches);
    const single = (empty * x) / branches;
    limit.spend(size * (15 + 4 * branches), TREES);
    for (let k = 0; k < size; k++) {
      const nodeRe = re[k] - empty * none.re[k] - single * one.re[k];
      const nodeIm = im[k] - empty * none.im[k] - single * one.im[k];
      const a = empty + single + z.re[k] * nodeRe - z.im[k] * nodeIm;
      const b = z.re[k] * nodeIm + z.im[k] * nodeRe;
      re[k] = a;
      im[k] = b;
      for (let power = 1; power < branches; power++) {
        const real = re[k] * a - im[k] * b;
        im[k] = re[k] * b + im[k] * a;
        re[k] = real;
      }
      // Subnormal numbers are slow.
      if (Math.abs(re[k]) + Math.abs(im[k]) < 1e-30) re[k] = im[k] = 0;
    }
    return { re, im };
  };

  return (x) => {
    const reach = DEVIATIONS * Math.sqrt(Math.max(0, square(x) - mean(x) ** 2));
    const first = Math.max(0, Math.floor(mean(x) - reach));
    const length = Math.ceil(mean(x) + reach) + terms - first;
    const size = powerOfTwoFrom(length);
    limit.hold(20 * size, TREES);
    const { re, im } = spectrumAt(x, size);
    // With the real and imaginary parts exchanged, the transform is its own inverse. It gives lengths modulo `size`.
    fft(im, re, limit);
    return { first, masses: proportions(new Float64Array(length).map((_, k) => re[(first + k) % size])) };
  };
}

/** The laws at the points of the basis. Each mass follows from those before it. */
function smallTrees(splitting: Splitting, limit: WorkLimit): Float64Array[] {
  const { branches, basis } = splitting;
  const rows = splitting.rowsOf("node");
  let miniSlots = Array.from(basis.points, (x) => Float64Array.of(Math.exp(-x / branches) * (1 + x / branches)));
  let trees = miniSlots.map(([quiet]) => Float64Array.of(quiet ** branches));
  for (let k = 1; ; k++) {
    const previous = trees.map((law) => law[k - 1]);
    if (k > 2 && previous.every((mass) => Math.abs(mass) * k ** 2 < NEGLIGIBLE))
      return trees.map((law) => law.subarray(0, k));
    if (k === trees[0].length)
      [miniSlots, trees] = [miniSlots, trees].map((laws) =>
        laws.map((law) => copiedInto(new Float64Array(2 * k), law)),
      );
    limit.spend(rows.length * (2 * k + rows.length), TREES);
    for (const [i, miniSlot] of miniSlots.entries()) {
      miniSlot[k] = dot(rows[i], previous);
      trees[i][k] = termOfPower(miniSlot, trees[i], branches, k);
    }
  }
}

/** Term k of `power`, which is `series` to the `exponent`, by J. C. P. Miller's recurrence. */
function termOfPower(series: Float64Array, power: Float64Array, exponent: number, k: number): number {
  let sum = 0;
  for (let j = 1; j <= k; j++) sum += ((exponent + 1) * j - k) * series[j] * power[k - j];
  return sum / (k * series[0]);
}
