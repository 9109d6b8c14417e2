/** Probabilities and quantiles, read from a law. */

import { attempt, lazyBy } from "../../numerics/lazy.js";
import { shareToRoot } from "../../numerics/roots.js";
import { Unsolved } from "../../numerics/work-limit.js";
import type { Measure, Quantity, Relation } from "../../scenario/measures/measure.js";
import type { Law, Value } from "../solver.js";
import { EXACT_ONE, EXACT_ZERO, weightedSum } from "./values.js";

/** A distribution function this close to the level, relatively, reaches it: 0.1 + 0.4 must reach 0.5. */
const TIE = 1e-11;
/** A tie counts only where the law itself is this accurate. */
const TIE_ACCURACY = 1e-6;
/** The relative width at which the search for a real quantile ends. */
const RESOLUTION = 1e-12;

/** The mean, variance, probability or quantile that `measure` asks of the law, if there is a law. */
export function figureOf(law: Law | undefined, measure: Extract<Measure, { quantity: Quantity }>): Value | undefined {
  const { integerValued } = measure.quantity;
  if (measure.type === "quantile") return law && quantile(law, integerValued, measure.level);
  if (measure.type === "probability")
    return law && probability(law, integerValued, measure.relation, measure.threshold);
  return measure.type === "mean" || measure.type === "variance" ? law?.[measure.type]() : undefined;
}

export function probability(law: Law, integer: boolean, relation: Relation, threshold: number): Value {
  const tail = (x: number): Value => (x < 0 ? EXACT_ONE : law.tail(integer ? Math.floor(x) : x));
  const cdf = (x: number): Value => (x < 0 ? EXACT_ZERO : law.cdf(integer ? Math.floor(x) : x));
  const mass = (x: number): Value => (x < 0 || (integer && !Number.isInteger(x)) ? EXACT_ZERO : law.mass(x));
  const withAtom = (part: Value, sign: number): Value =>
    weightedSum([
      [1, part],
      [sign, mass(threshold)],
    ]);
  switch (relation) {
    case ">":
      return tail(threshold);
    case "<=":
      return cdf(threshold);
    case "=":
      return mass(threshold);
    case ">=":
      if (threshold <= 0) return EXACT_ONE;
      return integer ? tail(Math.ceil(threshold) - 1) : withAtom(tail(threshold), 1);
    case "<":
      if (threshold <= 0) return EXACT_ZERO;
      return integer ? cdf(Math.ceil(threshold) - 1) : withAtom(cdf(threshold), -1);
  }
}

/** The smallest value whose distribution function reaches `level`. */
export function quantile(law: Law, integer: boolean, level: number): Value {
  // The search overshoots, which alone must not make the law refine its truncation.
  const known = law.unrefined?.();
  return (known && attempt(() => searchQuantile(known, integer, level))) ?? searchQuantile(law, integer, level);
}

function searchQuantile(law: Law, integer: boolean, level: number): Value {
  const target = Math.min(level, 1 - level);
  const tie = target === 0 ? 0 : TIE * target + (level > 0.5 ? Number.EPSILON / 4 : 0);
  const standing = lazyBy((x: number): { reached: boolean; sure: boolean; distance?: number } => {
    if (x < 0) return { reached: false, sure: true };
    const { value, error } = level > 0.5 ? law.tail(x) : law.cdf(x);
    if (Number.isNaN(value + error)) throw new Unsolved("the law could not be evaluated near this quantile");
    const surplus = level > 0.5 ? target - value : value - target;
    const tied = Math.abs(surplus) <= tie && error <= TIE_ACCURACY * target;
    return {
      reached: surplus >= -tie && (level > 0 || value > 0),
      sure: tied || Math.abs(surplus) > error,
      // The logarithm of a tail is nearly a straight line.
      distance: Math.abs(Math.log(value / (level > 0.5 ? target + tie : target - tie))),
    };
  });
  const distanceAt = (x: number): number => standing(x).distance as number;
  const value = firstWhere((x) => standing(x).reached, integer, scaleOf(law), RESOLUTION, distanceAt);
  for (const share of [0, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4]) {
    const error = integer ? Math.floor(share * value) : Math.max(share, 100 * RESOLUTION) * value;
    const below = standing(integer || value === 0 ? value - error - 1 : value - error);
    const above = below.sure && !below.reached ? standing(value + error) : undefined;
    if (above?.sure && above.reached) return { value, error };
  }
  throw new Unsolved("the law is not known precisely enough around this quantile");
}

/** The point at which a search over the law starts: its mean, if that is finite and known. */
export function scaleOf(law: Law): number {
  const mean = attempt(() => (law.unrefined?.() ?? law).mean().value) ?? 0;
  return mean > 0 && mean < Infinity ? mean : 1;
}

/**
 * The least x >= 0 that `holds`, which must then hold for all greater x. `distanceAt` says how far a point is from the
 * change. Where that is smooth, a real x is found in a few steps instead of 40.
 */
export function firstWhere(
  holds: (x: number) => boolean,
  integer: boolean,
  scale: number,
  resolution = RESOLUTION,
  distanceAt: (x: number) => number = () => 1,
): number {
  if (holds(0)) return 0;
  let low = 0;
  let high = integer ? Math.ceil(scale) : scale;
  while (!holds(high)) {
    if (high > (integer ? 2 ** 51 : 1e300)) throw new Unsolved("it lies beyond the range in which the law is resolved");
    low = high;
    high = integer ? Math.ceil(1.5 * high) : 2 * high;
  }
  for (let share = 0.5; high - low > (integer ? 1 : Math.max(resolution * high, 1e-300)); ) {
    // A step of half the resolution at least closes the bracket from the other side, once one end is that near.
    const least = (resolution * high) / 2;
    const middle = integer
      ? Math.floor((low + high) / 2)
      : Math.min(high - least, Math.max(low + least, low + share * (high - low)));
    const isHigh = holds(middle);
    const [dropped, kept] = isHigh ? [high, low] : [low, high];
    [low, high] = isHigh ? [low, middle] : [middle, high];
    const step = shareToRoot([middle, kept, dropped], [distanceAt(middle), -distanceAt(kept), distanceAt(dropped)]);
    share = isHigh ? 1 - step : step;
  }
  // An atom of a real-valued law usually sits on a round number, which bisection only approaches.
  const round = Number(high.toPrecision(11));
  return !integer && round > low && round < high && holds(round) ? round : high;
}
