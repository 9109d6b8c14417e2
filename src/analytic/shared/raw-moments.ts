/** The raw moments E[X^k] of a law: by its own formula where it has one, and otherwise from its tail. */
import { binomials } from "../../distributions/moments.js";
import { lazyBy } from "../../numerics/lazy.js";
import { Unsolved } from "../../numerics/work-limit.js";
import type { Law, MomentRequest, Value } from "../solver.js";
import { EXACT_ONE, EXACT_ZERO, INFINITE, plainSum, product, weightedSum } from "./values.js";

/** The sum ends at a stretch of the tail that can add no more than this share. */
const NEGLIGIBLE = 1e-12;
/** Each stretch ends this many times as far out as the one before. */
const GROWTH = 1.25;
/** The error that is allowed for each panel of an integral, as a share of the whole. */
const TOLERANCE = 1e-10;
/** A jump in a panel makes the error of Boole's rule up to this many times the change that halving brings. */
const JUMP_FACTOR = 8;
const DEEPEST = 45;
/** The operations in reading one value of a tail, besides those that the law itself counts. */
const COST = { term: 200, node: 5000 };
const WHAT = "summing a moment";

/** E[X²]. */
export function secondMoment(mean: Value, variance: Value): Value {
  if (mean.value === Infinity || variance.value === Infinity) return INFINITE;
  return weightedSum([
    [1, product(mean, mean)],
    [1, variance],
  ]);
}

/**
 * A moment above the second. The same route must first reproduce the second, which is known from the variance. That
 * shows mass which lies beyond the part of the tail that is resolved.
 */
export function checkedMoment(law: Law, second: Value, request: MomentRequest): Value {
  if (second.value === Infinity || second.value + second.error === 0) return second;
  const again = rawMoment(law, { ...request, order: 2 });
  if (!(Math.abs(again.value - second.value) <= again.error + second.error + 1e-9 * second.value))
    throw new Unsolved("the tail of its law is not resolved far enough for this moment");
  return rawMoment(law, request);
}

export function rawMoment(law: Law, request: MomentRequest): Value {
  if (request.order === 0) return EXACT_ONE;
  return law.moment ? law.moment(request) : momentFromTail(law, request);
}

/** E[(X + Y)^order] for independent X and Y that are not negative, from the moments of each. */
export function momentOfSum(ofX: (order: number) => Value, ofY: (order: number) => Value, order: number): Value {
  const terms = binomials(order).map((ways, k): [number, Value] => {
    const [x, y] = [ofX(k), ofY(order - k)];
    return [ways, x.value + x.error === 0 || y.value + y.error === 0 ? EXACT_ZERO : product(x, y)];
  });
  return weightedSum(terms);
}

/**
 * The integral of P(X > x) against x^order, over ever longer stretches. It ends where the rest is negligible, or where
 * the tail is lost in its own error. That much mass is then taken to lie within twice the distance.
 */
export function momentFromTail(law: Pick<Law, "mean" | "tail">, request: MomentRequest): Value {
  const { order, integerValued } = request;
  const mean = law.mean().value;
  if (mean === Infinity) return INFINITE;
  const tail = integerValued ? (x: number) => law.tail(x) : lazyBy((x: number) => law.tail(x));
  const sum = { ...EXACT_ZERO };
  let previous = Infinity;
  for (let from = 0, to = integerValued ? Math.ceil(mean) || 1 : mean; ; ) {
    const { value, error } = tail(from);
    if (value <= error) return { value: sum.value, error: sum.error + (value + error) * (2 * (from || to)) ** order };
    const most = (value + error) * (to ** order - from ** order);
    if (!(most > 0 && most < Infinity)) throw new Unsolved("its tail falls too slowly to be summed for this moment");
    if (most < NEGLIGIBLE * sum.value && most < previous / 2) return { value: sum.value, error: sum.error + 2 * most };
    const part = integerValued
      ? summed(tail, from, to, request)
      : integrated(tail, from, to, request, TOLERANCE * Math.max(sum.value, mean ** order));
    sum.value += part.value;
    sum.error += part.error + 1e-12 * part.value;
    [previous, from, to] = [most, to, integerValued ? Math.ceil(GROWTH * to) : GROWTH * to];
  }
}

function summed(tail: Law["tail"], from: number, to: number, { order, limit }: MomentRequest): Value {
  limit.spend(COST.term * (to - from), WHAT);
  const sum = { ...EXACT_ZERO };
  for (let x = from; x < to; x++) {
    const [{ value, error }, step] = [tail(x), (x + 1) ** order - x ** order];
    sum.value += step * value;
    sum.error += step * (error + Number.EPSILON * (x + to - from) * value);
  }
  return sum;
}

/** By Boole's rule, with panels halved until they settle. It samples the ends of a panel, so no jump can hide there. */
function integrated(tail: Law["tail"], from: number, to: number, request: MomentRequest, tolerance: number): Value {
  const { order, limit } = request;
  const rule = (a: number, b: number): Value => {
    limit.spend(2 * COST.node, WHAT);
    const middle = (a + b) / 2;
    const nodes = [a, (a + middle) / 2, middle, (middle + b) / 2, b];
    return weightedSum(
      nodes.map((x, n) => [((b - a) * [7, 32, 12, 32, 7][n] * order * x ** (order - 1)) / 90, tail(x)]),
    );
  };
  const refined = (a: number, b: number, coarse: Value, depth: number): Value => {
    const middle = (a + b) / 2;
    const [left, right] = [rule(a, middle), rule(middle, b)];
    const { value, error } = plainSum(left, right);
    const change = Math.abs(value - coarse.value);
    if (depth === DEEPEST || (depth > 0 && change <= tolerance + error + coarse.error))
      return { value, error: error + JUMP_FACTOR * change };
    return plainSum(refined(a, middle, left, depth + 1), refined(middle, b, right, depth + 1));
  };
  return refined(from, to, rule(from, to), 0);
}
