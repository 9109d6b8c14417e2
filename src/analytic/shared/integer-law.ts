/** Laws on the whole numbers that are given by their tail, which is computed only as far as it is read. */

import { lazy } from "../../numerics/lazy.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { Law, Value } from "../solver.js";
import { type Moments, tailLaw } from "./laws.js";
import { difference, ONE, ZERO } from "./values.js";

/** From x = `from` on, the term at x + `period` is `ratio` times that at x. */
export interface Geometric {
  readonly from: number;
  readonly ratio: number;
  /** 1 by default. */
  readonly period?: number;
}

export interface IntegerLawOptions extends Moments {
  /** P(X > x), for whole x >= 0. */
  readonly tail: (x: number) => Value;
  /** P(X = x), where it is known better than as a difference of tails. */
  readonly mass?: (x: number) => Value;
  /** As far as is known from the tails read so far. */
  readonly geometric?: () => Geometric | undefined;
  readonly max?: number;
}

/** Terms this small against the sum, even times x squared, end the summing of a moment. */
const NEGLIGIBLE_TERM = 1e-20;

export function integerLaw(options: IntegerLawOptions, limit: WorkLimit): Law {
  const { max = Infinity } = options;
  const tail = (x: number): Value => (x < 0 ? ONE : x >= max ? ZERO : options.tail(Math.floor(x)));
  const mass = options.mass ?? ((x: number): Value => difference(tail(x - 1), tail(x)));
  const sums = lazy(() => momentSums(tail, options.geometric, limit));
  const mean = options.mean ?? (() => sums().first);
  const variance = (): Value => {
    const { first, second } = sums();
    return difference(second, { value: first.value ** 2, error: 2 * first.value * first.error });
  };
  const upTo: Value[] = [];
  const summed = (x: number): Value => {
    limit.hold(50 * x, "summing a law");
    for (let k = upTo.length; k <= x; k++) {
      limit.spend(200, "summing a law");
      const [before, own] = [upTo[k - 1] ?? ZERO, mass(k)];
      const value = before.value + own.value;
      upTo.push({ value, error: before.error + own.error + Number.EPSILON * value });
    }
    return upTo[x];
  };
  const cdf = (x: number): Value =>
    options.mass && tail(x).value > 0.99 ? summed(Math.floor(x)) : difference(ONE, tail(x));
  return tailLaw({
    tail,
    cdf,
    mass: (x) => (Number.isInteger(x) ? mass(x) : ZERO),
    mean,
    variance: options.variance ?? variance,
    max,
  });
}

/** E[X] and E[X²]: the sums of P(X > x) and of (2x + 1) P(X > x). */
function momentSums(
  tail: (x: number) => Value,
  geometric: IntegerLawOptions["geometric"],
  limit: WorkLimit,
): { first: Value; second: Value } {
  const [first, second] = [{ ...ZERO }, { ...ZERO }];
  const add = (x: number, ratio = 0, period = 1): number => {
    limit.spend(200, "summing a moment");
    const { value, error } = tail(x);
    const once = 1 / (1 - ratio);
    const twice = once * (2 * x + 1 + 2 * period * ratio * once);
    first.value += once * value;
    first.error += once * error;
    second.value += twice * value;
    second.error += twice * error;
    return value;
  };
  for (let x = 0; ; x++) {
    const { from = Infinity, ratio, period = 1 } = geometric?.() ?? {};
    if (x >= from) for (let phase = 0; phase < period; phase++) add(x + phase, ratio, period);
    if (x >= from || add(x) * (x + 1) ** 2 <= NEGLIGIBLE_TERM * first.value) return { first, second };
  }
}

/** How closely a sequence must follow its limiting ratio before it is extrapolated. */
const SETTLING_ERROR = 1e-10;

/**
 * The decreasing sequence `term(0)`, `term(1)`, ..., each asked once, in order. It is extrapolated as soon as it has
 * followed its limiting `ratio` over half its length, or has fallen to `floor`.
 */
export function settling(
  term: (x: number) => Value,
  ratio: number,
  floor: number,
): Required<Pick<IntegerLawOptions, "tail" | "geometric">> {
  const values: number[] = [];
  const errors: number[] = [];
  let checkpoint = Math.max(32, Math.ceil(0.05 / (1 - ratio)));
  let state: "listing" | "geometric" | "vanished" = "listing";
  const follows = (last: number): boolean => {
    for (let x = last >> 1; x < last; x++)
      if (!(Math.abs((values[x] * ratio ** (last - x)) / values[last] - 1) <= SETTLING_ERROR)) return false;
    return true;
  };
  const tail = (x: number): Value => {
    while (x >= values.length && state === "listing") {
      const { value, error } = term(values.length);
      values.push(value);
      errors.push(error);
      if (value <= floor) state = "vanished";
      else if (values.length >= checkpoint) {
        checkpoint *= 1.2;
        if (follows(values.length - 1)) state = "geometric";
      }
    }
    const last = values.length - 1;
    if (x <= last) return { value: values[x], error: errors[x] };
    if (state === "vanished") return { value: 0, error: values[last] + errors[last] };
    const value = values[last] * ratio ** (x - last);
    return { value, error: floor + value * (errors[last] / values[last] + (2 * SETTLING_ERROR * x) / last) };
  };
  // Twice as far out, the error of a term covers that of the extrapolation.
  return { tail, geometric: () => (state === "geometric" ? { from: 2 * values.length, ratio } : undefined) };
}
