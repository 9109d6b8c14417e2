/** Ways to build a `Law`. */

import { lazy } from "../../numerics/lazy.js";
import { cumulative, tails } from "../../numerics/pmf/index.js";
import type { Law, Value } from "../solver.js";
import { momentOfSum, rawMoment } from "./raw-moments.js";
import { EXACT_ONE, EXACT_ZERO, product, ROUNDING, rounded, weightedSum } from "./values.js";

/** Moments known by another route. */
export interface Moments {
  readonly mean?: () => Value;
  readonly variance?: () => Value;
}

export interface PmfOptions extends Moments {
  /** A bound on the mass past the end of the array. With 0, the default, the array is the full support. */
  readonly cutOff?: number;
  /** The relative error of each entry; 1e-12 by default. */
  readonly relativeError?: number;
  /** A bound on the total mass that may be missing from, or misplaced among, the entries themselves. */
  readonly absoluteError?: number;
  /** Known ends of the support: probabilities outside are exactly 0, whatever the errors above. */
  readonly min?: number;
  readonly max?: number;
}

/** The law with P(X = k) = `pmf[k]`. */
export function pmfLaw(pmf: ArrayLike<number>, options: PmfOptions = {}): Law {
  const { cutOff = 0, relativeError = 1e-12, absoluteError = 0, min = 0, max = Infinity } = options;
  const last = pmf.length - 1;
  const sums = lazy(() => ({ upTo: cumulative(pmf), above: tails(pmf) }));
  const entry = (value: number, missing: number): Value => ({
    value,
    error: Math.abs(value) * relativeError + absoluteError + missing,
  });
  const moment = (centre: number, order: 1 | 2): Value => {
    if (min === max) return order === 1 ? { value: min, error: 0 } : EXACT_ZERO;
    let value = 0;
    for (let k = 0; k <= last; k++) value += pmf[k] * (order === 1 ? k : (k - centre) * (k - centre));
    // What was cut off is taken to lie within twice the length, as it does under a geometric tail.
    const unseen = (cutOff + absoluteError) * Math.min(max, 2 * pmf.length) ** order;
    return {
      value,
      error: order * relativeError * value + unseen + (order === 2 ? (Number.EPSILON * centre) ** 2 : 0),
    };
  };
  const mean = lazy(options.mean ?? (() => moment(0, 1)));
  return {
    mean,
    variance: lazy(options.variance ?? (() => moment(mean().value, 2))),
    moment({ order, limit }) {
      if (min === max) return rounded(min ** order);
      limit.spend(30 * pmf.length, "summing a moment");
      let value = 0;
      for (let k = 1; k <= last; k++) value += pmf[k] * k ** order;
      const unseen = (cutOff + absoluteError) * Math.min(max, 2 * pmf.length) ** order;
      return rounded(value, order * relativeError + Number.EPSILON * pmf.length, unseen);
    },
    tail: (x) =>
      x < min ? EXACT_ONE : x >= max ? EXACT_ZERO : entry(x >= last ? 0 : sums().above[Math.floor(x)], cutOff),
    cdf: (x) =>
      x < min
        ? EXACT_ZERO
        : x >= max
          ? EXACT_ONE
          : entry(sums().upTo[Math.min(last, Math.floor(x))] ?? 0, x > last ? cutOff : 0),
    mass: (x) =>
      x < min || x > max || !Number.isInteger(x) ? EXACT_ZERO : x > last ? entry(0, cutOff) : entry(pmf[x], 0),
  };
}

export interface TailOptions extends Required<Moments>, Pick<Law, "moment">, Pick<PmfOptions, "min" | "max"> {
  /** P(X > x), asked only for `min` <= x < `max`. */
  readonly tail: (x: number) => Value;
  /** P(X <= x). Without it, 1 - tail, with the error that this brings. */
  readonly cdf?: (x: number) => Value;
  /** P(X = x). Without it, the only atom is at `min`, where the tail falls short of 1. */
  readonly mass?: (x: number) => Value;
}

/** The law of a real-valued quantity, from its tail function. */
export function tailLaw(options: TailOptions): Law {
  const { tail, min = 0, max = Infinity } = options;
  const complement = (x: number): Value => {
    const { value, error } = tail(x);
    return value === 1 && error === 0 && x === min ? EXACT_ZERO : { value: 1 - value, error: error + Number.EPSILON };
  };
  const cdf = (x: number): Value => (x < min ? EXACT_ZERO : x >= max ? EXACT_ONE : (options.cdf ?? complement)(x));
  return {
    mean: lazy(options.mean),
    variance: lazy(options.variance),
    moment: options.moment,
    tail: (x) => (x < min ? EXACT_ONE : x >= max ? EXACT_ZERO : tail(x)),
    cdf,
    mass: (x) => (x < min || x > max ? EXACT_ZERO : (options.mass?.(x) ?? (x === min ? cdf(x) : EXACT_ZERO))),
  };
}

/** The law of a quantity that is always `value`. */
export function constantLaw(value: number): Law {
  return tailLaw({
    min: value,
    max: value,
    tail: () => EXACT_ZERO,
    mean: () => ({ value, error: 0 }),
    variance: () => EXACT_ZERO,
    moment: ({ order }) => rounded(value ** order),
  });
}

/**
 * A law that is computed from other laws. For each figure, `read` is given the function that takes the same figure from
 * a law, its kind, and the largest value of X on which it depends.
 */
export function derivedLaw(
  read: (figure: (law: Law) => Value, kind: keyof Moments | "moment" | "probability", upTo: number) => Value,
): Law {
  return {
    mean: () => read((law) => law.mean(), "mean", Infinity),
    variance: () => read((law) => law.variance(), "variance", Infinity),
    moment: (request) => read((law) => rawMoment(law, request), "moment", Infinity),
    tail: (x) => read((law) => law.tail(x), "probability", x),
    cdf: (x) => read((law) => law.cdf(x), "probability", x),
    mass: (x) => read((law) => law.mass(x), "probability", x),
  };
}

/** Each law with its probability. The weights sum to 1, and each has the relative error `weightError`. */
export function mixtureLaw(parts: readonly (readonly [weight: number, law: Law])[], weightError = ROUNDING): Law {
  const present = parts.filter(([weight]) => weight > 0);
  const widened = (sum: Value): Value => (present.length > 1 ? rounded(sum.value, weightError, sum.error) : sum);
  const mix = (read: (law: Law) => Value): Value =>
    widened(weightedSum(present.map(([weight, law]) => [weight, read(law)])));
  return {
    ...derivedLaw(mix),
    mean: lazy(() => mix((law) => law.mean())),
    variance: lazy(() => widened(mixedVariance(present.map(([weight, law]) => [weight, law.mean(), law.variance()])))),
    unrefined: () =>
      mixtureLaw(
        present.map(([weight, law]) => [weight, law.unrefined?.() ?? law]),
        weightError,
      ),
  };
}

/** The variance of a mixture. The weights are above 0 and sum to 1. */
export function mixedVariance(parts: readonly (readonly [weight: number, mean: Value, variance: Value])[]): Value {
  const overall = weightedSum(parts.map(([weight, mean]) => [weight, mean]));
  if (overall.value === Infinity) return overall;
  return weightedSum(
    parts.map(([weight, mean, variance]) => {
      const [offset, slack] = [Math.abs(mean.value - overall.value), mean.error + overall.error];
      return [weight, { value: variance.value + offset ** 2, error: variance.error + slack * (2 * offset + slack) }];
    }),
  );
}

/** The law of `factor` × X + `shift`. Give its `inverse` if rounding could otherwise miss an atom of X above 0. */
export function scaledLaw(law: Law, factor: number, shift = 0, inverse?: (x: number) => number): Law {
  if (factor === 1 && shift === 0 && !inverse) return law;
  const back = inverse ?? ((x: number): number => (Math.abs(x - shift) <= 1e-13 * shift ? 0 : (x - shift) / factor));
  return {
    mean: () => ({ value: factor * law.mean().value + shift, error: factor * law.mean().error }),
    variance: () => product(law.variance(), rounded(factor ** 2)),
    moment(request) {
      const integerValued = request.integerValued && factor === 1 && Number.isInteger(shift);
      const scaled = (order: number): Value =>
        product(rawMoment(law, { ...request, order, integerValued }), rounded(factor ** order));
      if (shift === 0) return scaled(request.order);
      return momentOfSum(scaled, (order) => rounded(shift ** order), request.order);
    },
    tail: (x) => law.tail(back(x)),
    cdf: (x) => law.cdf(back(x)),
    mass: (x) => law.mass(back(x)),
  };
}

/** The same law, known to have no value below `min`: there its figures are exact, and cost nothing. */
export function notBelow(law: Law, min: number): Law {
  return { ...tailLaw({ ...law, min }), unrefined: () => notBelow(law.unrefined?.() ?? law, min) };
}
