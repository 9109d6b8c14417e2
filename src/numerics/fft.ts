import { type Complex, polar } from "./complex.js";
import type { WorkLimit } from "./work-limit.js";

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(1, least)));
}

/** In place, x[k] becomes the sum of x[n] exp(-2 pi i k n / size), unscaled. The size is a power of two. */
export function fft(re: Float64Array, im: Float64Array, limit: WorkLimit): void {
  const size = re.length;
  if (size !== powerOfTwoFrom(size)) throw new RangeError(`the size must be a power of two; got ${size}`);
  limit.spend(size * (4 * Math.log2(size) + 20), "a Fourier transform");
  reverseBits(re);
  reverseBits(im);
  // Each root of unity is computed afresh: a recurrence would let rounding grow with the size.
  const cos = new Float64Array(size >> 1).map((_, k) => Math.cos((2 * Math.PI * k) / size));
  const sin = cos.map((_, k) => -Math.sin((2 * Math.PI * k) / size));
  for (let half = 1; half < size; half *= 2) {
    const stride = size / (2 * half);
    for (let start = 0; start < size; start += 2 * half) {
      for (let a = start, b = start + half, k = 0; a < start + half; a++, b++, k += stride) {
        const turnedRe = re[b] * cos[k] - im[b] * sin[k];
        const turnedIm = re[b] * sin[k] + im[b] * cos[k];
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
}

function reverseBits(values: Float64Array): void {
  for (let i = 1, j = 0; i < values.length; i++) {
    let bit = values.length >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    const kept = values[i];
    values[i] = values[j];
    values[j] = kept;
  }
}

/**
 * The real coefficients of a generating function, from its values at `size` points of the unit circle. The points lie
 * half a step off the real axis, so z = 1, where queueing formulas read 0/0, is never asked for.
 *
 * Coefficient n is off by about `noise` from rounding, and by coefficient n + size from aliasing, so small ones can
 * come out negative. To keep a tail's relative accuracy, pass z => pgf(r z) for an r just inside the dominant pole.
 */
export function invertPgf(
  pgf: (z: Complex) => Complex,
  size: number,
  limit: WorkLimit,
): { masses: Float64Array; noise: number } {
  limit.hold(4 * size, "inverting a generating function");
  limit.spend(160 * size, "inverting a generating function");
  const re = new Float64Array(size);
  const im = new Float64Array(size);
  let peak = 0;
  for (let k = 0; k < size / 2; k++) {
    const value = pgf(polar(1, (Math.PI * (2 * k + 1)) / size));
    re[k] = re[size - 1 - k] = value.re;
    im[k] = value.im;
    im[size - 1 - k] = -value.im;
    peak = Math.max(peak, Math.abs(value.re) + Math.abs(value.im));
  }
  fft(re, im, limit);
  const masses = re.map((real, n) => {
    const angle = (Math.PI * n) / size;
    return (real * Math.cos(angle) + im[n] * Math.sin(angle)) / size;
  });
  return { masses, noise: 4 * Number.EPSILON * peak };
}
