/** Arithmetic on numbers that carry a bound on their error. */
import type { Value } from "../solver.js";

/** The relative rounding error of a short computation without subtraction. */
export const ROUNDING = 1e-13;

export const EXACT_ZERO: Value = { value: 0, error: 0 };
export const EXACT_ONE: Value = { value: 1, error: 0 };
export const INFINITE: Value = { value: Infinity, error: 0 };

export function isExactZero({ value, error }: Value): boolean {
  return value === 0 && error === 0;
}

/** A value with a relative error, by default that of a closed form, and perhaps an absolute error too. */
export function rounded(value: number, relativeError: number = ROUNDING, absoluteError = 0): Value {
  return { value, error: Math.abs(value) * relativeError + absoluteError };
}

/** A probability that rests on a rate of decay, whose error grows with the logarithm of the probability. */
export function inTail(value: number, relativeError: number, absoluteError: number): Value {
  return { value, error: absoluteError + (value > 0 ? relativeError * value * (1 + Math.abs(Math.log(value))) : 0) };
}

/** The sum of weight × value. */
export function weightedSum(terms: readonly (readonly [weight: number, value: Value])[]): Value {
  const sum = { value: 0, error: 0 };
  for (const [weight, { value, error }] of terms) {
    sum.value += weight * value;
    sum.error += Math.abs(weight) * (error + Number.EPSILON * Math.abs(value));
  }
  return sum;
}

/** Unlike `weightedSum`, it adds nothing to the error for its own rounding. */
export function plainSum(a: Value, b: Value): Value {
  return { value: a.value + b.value, error: a.error + b.error };
}

/** Both values must be non-negative. */
export function product(a: Value, b: Value): Value {
  return { value: a.value * b.value, error: a.error * b.value + b.error * a.value + a.error * b.error };
}

/** For two figures whose true difference cannot be negative. */
export function difference(larger: Value, smaller: Value): Value {
  const error = larger.error + smaller.error + Number.EPSILON * larger.value;
  return { value: Math.max(0, larger.value - smaller.value), error };
}

/** The variance of a quantity that is not negative, from its mean and its mean square. */
export function varianceFrom(mean: Value, square: Value): Value {
  return difference(square, product(mean, mean));
}

export function ratio(numerator: Value, denominator: Value): Value {
  const value = numerator.value / denominator.value;
  return { value, error: (numerator.error + value * denominator.error) / denominator.value };
}

/** The sum, if every term is known. */
export function sumOfValues(terms: readonly (Value | undefined)[]): Value | undefined {
  return terms.every((term) => term !== undefined) ? weightedSum(terms.map((term) => [1, term])) : undefined;
}
