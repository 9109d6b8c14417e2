/** Operations on pmfs that take one pass over the entries. The caller counts their work. */

/** P(X = 0), P(X = 1), ..., perhaps times a weight; or expected numbers of slots or customers, indexed alike. */
export type Pmf = Float64Array;

export const AT_ZERO: Pmf = Float64Array.of(1);
/** Two ways to hold no mass: with entry 0, which can then be read, and without any entry. */
export const NOTHING: Pmf = new Float64Array(1);
export const EMPTY: Pmf = new Float64Array(0);

/** The sum of the entries. It is taken from the far end, where the small ones are, to limit rounding. */
export function total(masses: ArrayLike<number>): number {
  let sum = 0;
  for (let n = masses.length - 1; n >= 0; n--) sum += masses[n];
  return sum;
}

/** The sum of n^order masses[n]. */
export function pmfMoment(masses: ArrayLike<number>, order = 1): number {
  let sum = 0;
  for (let n = masses.length - 1; n >= 0; n--) sum += masses[n] * n ** order;
  return sum;
}

/** P(X > n) for every n of the array; `beyond` is the mass past its end. */
export function tails(masses: ArrayLike<number>, beyond = 0): Float64Array {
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

/** `longer`, with `old` written over its first entries. */
export function copiedInto<T extends Int32Array | Float64Array>(longer: T, old: ArrayLike<number>): T {
  longer.set(old);
  return longer;
}

/** The entry-by-entry sum of several arrays, each times its weight if `weights` are given. */
export function mix(parts: readonly ArrayLike<number>[], weights?: ArrayLike<number>): Float64Array {
  const mixed = new Float64Array(parts.reduce((longest, part) => Math.max(longest, part.length), 0));
  for (let index = 0; index < parts.length; index++) {
    const [part, weight] = [parts[index], weights ? weights[index] : 1];
    for (let n = 0; n < part.length; n++) mixed[n] += weight * part[n];
  }
  return mixed;
}

/** `mix` for parts that come with their weights. */
export function mixPairs(pairs: readonly (readonly [part: ArrayLike<number>, weight: number])[]): Float64Array {
  const [parts, weights] = [pairs.map(([part]) => part), pairs.map(([, weight]) => weight)];
  return mix(parts, weights);
}

/** `a` + `weight` × `b`, entry by entry. */
export function plus(a: ArrayLike<number>, b: ArrayLike<number>, weight = 1): Float64Array {
  return mix([a, b], [1, weight]);
}

/** The law of min(X, `maxLength`). */
export function capped(masses: Float64Array, maxLength: number): Float64Array {
  if (masses.length <= maxLength + 1) return masses;
  const head = masses.slice(0, maxLength + 1);
  head[maxLength] = total(masses.subarray(maxLength));
  return head;
}

/** P(X <= k) for every k of the array. */
export function cumulative(masses: ArrayLike<number>): Float64Array {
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

/** A vector of zeros, except for `weight` at index `at`. */
export function unit(length: number, at: number, weight = 1): Float64Array {
  return new Float64Array(length).fill(weight, at, at + 1);
}

/** The weights divided by their sum, which must not be 0. */
export function proportions(weights: Float64Array): Float64Array {
  const sum = total(weights);
  return weights.map((weight) => weight / sum);
}
