/** Integer-valued laws that are given by their tail probabilities, which are computed only as far as they are read. */

import { lazy } from "../../numerics/lazy.js";
import { type GeometricTail, isGeometric } from "../../numerics/structured/geometric-tail.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { Law, Value } from "../solver.js";
import { type Moments, type PmfOptions, tailLaw } from "./laws.js";
import { momentFromTail } from "./raw-moments.js";
import { difference, EXACT_ONE, EXACT_ZERO } from "./values.js";

export interface IntegerLawOptions extends Moments, Pick<PmfOptions, "max"> {
  /** P(X > x), for an integer x >= 0. */
  readonly tail: (x: number) => Value;
  /** P(X = x), where it is known better than as a difference of tails. */
  readonly mass?: (x: number) => Value;
  /** The geometric tail of P(X > x), if the values read so far have shown one. */
  readonly geometric?: () => GeometricTail | undefined;
}

/** The sum for a moment ends at a term that, even times x squared, is this small a share of it. */
const NEGLIGIBLE_TERM = 1e-20;

export function integerLaw(options: IntegerLawOptions, limit: WorkLimit): Law {
  const { max = Infinity } = options;
  const tail = (x: number): Value => (x < 0 ? EXACT_ONE : x >= max ? EXACT_ZERO : options.tail(Math.floor(x)));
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
      const [before, own] = [upTo[k - 1] ?? EXACT_ZERO, mass(k)];
      const value = before.value + own.value;
      upTo.push({ value, error: before.error + own.error + Number.EPSILON * value });
    }
    return upTo[x];
  };
  const cdf = (x: number): Value =>
    options.mass && tail(x).value > 0.99 ? summed(Math.floor(x)) : difference(EXACT_ONE, tail(x));
  return tailLaw({
    tail,
    cdf,
    mass: (x) => (Number.isInteger(x) ? mass(x) : EXACT_ZERO),
    mean,
    variance: options.variance ?? variance,
    moment: (request) => momentFromTail({ mean, tail }, { ...request, integerValued: true }),
    max,
  });
}

/** E[X] and E[X²]: the sums of P(X > x) and of (2x + 1) P(X > x). */
function momentSums(
  tail: (x: number) => Value,
  geometric: IntegerLawOptions["geometric"],
  limit: WorkLimit,
): { first: Value; second: Value } {
  const [first, second] = [{ ...EXACT_ZERO }, { ...EXACT_ZERO }];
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
const TAIL_TOLERANCE = 1e-10;

/**
 * The tail probabilities `term(0)`, `term(1)`, ..., each of which is computed once, in order. They are extrapolated as
 * soon as they have followed their limiting `ratio` over half their length, or have fallen to `floor`.
 */
export function extrapolatedTail(
  term: (x: number) => Value,
  ratio: number,
  floor: number,
): Required<Pick<IntegerLawOptions, "tail" | "geometric">> {
  const values: number[] = [];
  const errors: number[] = [];
  let checkpoint = Math.max(32, Math.ceil(0.05 / (1 - ratio)));
  let state: "listing" | "geometric" | "vanished" = "listing";
  const tail = (x: number): Value => {
    while (x >= values.length && state === "listing") {
      const { value, error } = term(values.length);
      values.push(value);
      errors.push(error);
      if (value <= floor) state = "vanished";
      else if (values.length >= checkpoint) {
        checkpoint *= 1.2;
        if (isGeometric({ head: values, period: 1, ratio }, values.length >> 1, () => TAIL_TOLERANCE))
          state = "geometric";
      }
    }
    const last = values.length - 1;
    if (x <= last) return { value: values[x], error: errors[x] };
    if (state === "vanished") return { value: 0, error: values[last] + errors[last] };
    const value = values[last] * ratio ** (x - last);
    return { value, error: floor + value * (errors[last] / values[last] + (2 * TAIL_TOLERANCE * x) / last) };
  };
  // Twice as far out, the error of a term covers that of the extrapolation.
  return { tail, geometric: () => (state === "geometric" ? { from: 2 * values.length, ratio } : undefined) };
}
