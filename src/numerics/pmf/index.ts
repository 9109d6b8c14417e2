/** Arrays of P(X = 0), P(X = 1), ... Nothing here subtracts, so small entries keep their relative accuracy. */
import { ARRAY_COST, type WorkLimit } from "../work-limit.js";

type Masses = ArrayLike<number>;

/** Adds from the far end, where a pmf's small entries are. */
export function total(masses: Masses): number {
  let sum = 0;
  for (let n = masses.length - 1; n >= 0; n--) sum += masses[n];
  return sum;
}

/** The sum of n^order masses[n]. */
export function pmfMoment(masses: Masses, order = 1): number {
  let sum = 0;
  for (let n = masses.length - 1; n >= 0; n--) sum += masses[n] * n ** order;
  return sum;
}

/** P(X > n) for every n of the array; `beyond` is the mass past its end. */
export function tails(masses: Masses, beyond = 0): Float64Array {
  const above = new Float64Array(masses.length);
  for (let n = masses.length - 1; n >= 0; n--) {
    above[n] = beyond;
    beyond += masses[n];
  }
  return above;
}

/** A view without the last entries, which together hold at most `cutOff`. One entry always stays. */
export function trim(masses: Float64Array, cutOff = 0): Float64Array {
  let length = masses.length;
  for (let cut = 0; length > 1 && cut + masses[length - 1] <= cutOff; length--) cut += masses[length - 1];
  return masses.subarray(0, length);
}

/** The law of X + `by`. A negative `by` drops what falls below 0. */
export function shiftPmf(masses: Float64Array, by: number): Float64Array {
  if (by < 0) return masses.slice(-by);
  const shifted = new Float64Array(masses.length + by);
  shifted.set(masses, by);
  return shifted;
}

/** The weighted sum of several arrays. */
export function mix(parts: readonly Masses[], weights: Masses): Float64Array {
  const mixed = new Float64Array(parts.reduce((longest, part) => Math.max(longest, part.length), 0));
  for (let index = 0; index < parts.length; index++) {
    const [part, weight] = [parts[index], weights[index]];
    for (let n = 0; n < part.length; n++) mixed[n] += weight * part[n];
  }
  return mixed;
}

/** The law of the sum of two independent numbers; only its first `maxLength` entries if that is given. */
export function convolve(a: Float64Array, b: Float64Array, limit: WorkLimit, maxLength = Infinity): Float64Array {
  if (a.length > b.length) return convolve(b, a, limit, maxLength);
  const length = a.length === 0 ? 0 : Math.min(a.length + b.length - 1, maxLength);
  let first = 0;
  while (first < b.length && b[first] === 0) first++;
  let used = 0;
  for (let i = 0; i < a.length && i < length; i++) if (a[i] !== 0) used++;
  // Its terms, and some copies on the way to a law, are held with it.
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

/**
 * Adds four weighted copies of `b`, from entry `from` to before `to`, shifted by `at`, `at` + 1, and so on. One pass
 * for all four spares most loads and stores.
 */
export function addFourShifts(
  sum: Float64Array,
  at: number,
  b: Float64Array,
  from: number,
  to: number,
  w0: number,
  w1: number,
  w2: number,
  w3: number,
): void {
  const shift = at | 0;
  const end = to | 0;
  let b1 = 0;
  let b2 = 0;
  let b3 = 0;
  for (let j = from | 0; j < end; j++) {
    const b0 = b[j];
    sum[(shift + j) | 0] += w0 * b0 + w1 * b1 + (w2 * b2 + w3 * b3);
    b3 = b2;
    b2 = b1;
    b1 = b0;
  }
  sum[shift + end] += w1 * b1 + w2 * b2 + w3 * b3;
  sum[shift + end + 1] += w2 * b1 + w3 * b2;
  sum[shift + end + 2] += w3 * b1;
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
export function compound(count: Masses, term: Float64Array, limit: WorkLimit, cutOff = 0): Float64Array {
  let sum: Float64Array = Float64Array.of(count[count.length - 1]);
  for (let n = count.length - 2; n >= 0; n--) {
    sum = trim(convolve(sum, term, limit), cutOff / count.length);
    sum[0] += count[n];
  }
  return sum;
}

/** The law of min(X, `maxLength`). */
export function capped(masses: Float64Array, maxLength: number): Float64Array {
  if (masses.length <= maxLength + 1) return masses;
  const head = masses.slice(0, maxLength + 1);
  head[maxLength] = total(masses.subarray(maxLength));
  return head;
}

/** P(X <= k) for every k of the array. */
export function cumulative(masses: Masses): Float64Array {
  const upTo = new Float64Array(masses.length);
  for (let k = 0, sum = 0; k < masses.length; k++) {
    sum += masses[k];
    upTo[k] = sum;
  }
  return upTo;
}

export function scaled(masses: Float64Array, weight: number): Float64Array {
  const product = masses.slice();
  for (let n = 0; n < product.length; n++) product[n] *= weight;
  return product;
}

/** All of `weight` at one place. */
export function unit(length: number, at: number, weight = 1): Float64Array {
  return new Float64Array(length).fill(weight, at, at + 1);
}

/** The weights over their sum, which must not be 0. */
export function proportions(weights: Float64Array): Float64Array {
  const sum = total(weights);
  return weights.map((weight) => weight / sum);
}
