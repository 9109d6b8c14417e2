/** Sums of independent random variables. */
import { ARRAY_COST, type WorkLimit } from "../work-limit.js";
import { trim } from "./basic.js";
import { addFourShifts } from "./shifted-copies.js";

/** The law of the sum of two independent variables; only its first `maxLength` entries if that is given. */
export function convolve(a: Float64Array, b: Float64Array, limit: WorkLimit, maxLength = Infinity): Float64Array {
  if (a.length > b.length) return convolve(b, a, limit, maxLength);
  const length = a.length === 0 ? 0 : Math.min(a.length + b.length - 1, maxLength);
  let first = 0;
  while (first < b.length && b[first] === 0) first++;
  let used = 0;
  for (let i = 0; i < a.length && i < length; i++) if (a[i] !== 0) used++;
  // The two operands, and a few copies that the caller makes of the result, are in memory at the same time.
  limit.hold(6 * length, "a convolution");
  limit.spend(ARRAY_COST + 2 * length + a.length + used * Math.min(b.length - first, length), "a convolution");
  const sum = new Float64Array(length);
  for (let i = 0; i < a.length; i++) {
    const weight = a[i];
    if (weight === 0) continue;
    if (i + 3 < a.length && a[i + 1] !== 0 && i + 3 + b.length <= length) {
      addFourShifts(sum, i, b, first, b.length, weight, a[i + 1], a[i + 2], a[i + 3]);
      i += 3;
      continue;
    }
    const end = Math.min(b.length, length - i);
    for (let j = first; j < end; j++) sum[i + j] += weight * b[j];
  }
  return sum;
}

/** The law of the sum of `terms` independent copies. Trimming loses at most `cutOff` in all. */
export function convolvePower(masses: Float64Array, terms: number, limit: WorkLimit, cutOff = 0): Float64Array {
  if (terms === 0) return Float64Array.of(1);
  if (terms === 1) return masses.slice();
  const half = convolvePower(masses, Math.floor(terms / 2), limit, cutOff / 4);
  const even = convolve(half, half, limit);
  return trim(terms % 2 === 0 ? even : convolve(even, masses, limit), cutOff / 2);
}

/** The law of the sum of a random `count` of independent copies of `term`. Trimming loses at most `cutOff` in all. */
export function compound(count: ArrayLike<number>, term: Float64Array, limit: WorkLimit, cutOff = 0): Float64Array {
  let sum: Float64Array = Float64Array.of(count[count.length - 1]);
  for (let n = count.length - 2; n >= 0; n--) {
    sum = trim(convolve(sum, term, limit), cutOff / count.length);
    sum[0] += count[n];
  }
  return sum;
}
