/** Laws in closed form, and laws in other units of time. */

import { factorial } from "simple-statistics";
import { type DistributionSpec, distribution } from "../../../distributions/index.js";
import { binomials } from "../../../distributions/moments.js";
import { dot } from "../../../numerics/matrix.js";
import { proportions, total } from "../../../numerics/pmf/index.js";
import { gammaAbove, gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import { constantLaw, mixtureLaw, pmfLaw, scaledLaw, tailLaw } from "../../shared/laws.js";
import { momentOfSum } from "../../shared/raw-moments.js";
import { EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";

/** Below this, doubles lose digits and speed. */
export const TINY = 1e-307;
/** A time this close to a lattice point, relatively, lies on it. */
const ON_LATTICE = 1e-13;

/** Gives a computed figure its error. */
export type WithError = (value: number) => Value;

/** A power has that many times the relative error of its base. */
function powerError({ value, error }: Value, power: number): Value {
  return { value, error: power * error };
}

/** The law of `tick` times an integer. */
export function onLattice(ticks: Law, tick: number): Law {
  return scaledLaw(ticks, tick, 0, (x) => inTicks(x, tick));
}

/** `time` in ticks, and an integer if it misses one by rounding alone. */
export function inTicks(time: number, tick: number): number {
  const ticks = time / tick;
  return Math.abs(ticks - Math.round(ticks)) <= ON_LATTICE * ticks ? Math.round(ticks) : ticks;
}

/** The time that work of the law `spec` takes at a constant speed. */
export function serviceLaw(spec: DistributionSpec, speed = 1, relativeError = 1e-12): Law {
  const work = distribution(spec);
  const law = tailLaw({
    min: work.min,
    max: work.max,
    mean: () => rounded(work.mean),
    variance: () => rounded(work.variance),
    moment: ({ order }) => rounded(work.moment(order), 1e-10),
    tail: (amount) => rounded(work.tail(amount), relativeError),
    mass: (amount) => rounded(work.mass(amount), work.variance > 0 ? relativeError : 0),
  });
  // Work of 0.3 takes 0.1 at speed 3, though the product of those two doubles misses it.
  return scaledLaw(law, 1 / speed, 0, (time) => {
    const [done, round] = [time * speed, Number((time * speed).toPrecision(15))];
    return work.mass(done) === 0 && work.mass(round) > 0 ? round : done;
  });
}

export function erlangLaw(phases: number, rate: number): Law {
  return serviceLaw({ dist: "gamma", shape: phases, mean: phases / rate }, 1, 1e-11);
}

export function exponentialLaw(rate: number, withError: WithError): Law {
  return tailLaw({
    mean: () => withError(1 / rate),
    variance: () => withError(1 / rate ** 2),
    moment: ({ order }) => powerError(withError(factorial(order) / rate ** order), order),
    tail: (x) => withError(Math.exp(-rate * x)),
    cdf: (x) => (x === 0 ? EXACT_ZERO : withError(-Math.expm1(-rate * x))),
  });
}

/** The sum of two exponential times, whose rates may be arbitrarily close. */
export function hypoexponentialLaw(one: number, other: number, withError: WithError): Law {
  const [slow, apart] = [Math.min(one, other), Math.abs(one - other)];
  return tailLaw({
    mean: () => withError(1 / one + 1 / other),
    variance: () => withError(one ** -2 + other ** -2),
    tail: (x) => withError(Math.exp(-slow * x) * (1 + slow * (apart === 0 ? x : -Math.expm1(-apart * x) / apart))),
    mass: () => EXACT_ZERO,
  });
}

/** The geometric law from `min` on, whose masses fall by the factor exp(-`decay`) a step. */
export function geometricLaw(min: number, decay: number, withError: WithError): Law {
  const [ratio, stop] = [Math.exp(-decay), -Math.expm1(-decay)];
  return tailLaw({
    min,
    mean: () => withError(min + ratio / stop),
    variance: () => withError(ratio / stop ** 2),
    moment({ order }) {
      // With probability `ratio`, the excess over `min` is 1 plus a copy of itself.
      const excess = [1];
      for (let k = 1; k <= order; k++) excess.push((ratio / stop) * dot(excess, binomials(k)));
      return momentOfSum(
        (k) => powerError(withError(excess[k]), k),
        (k) => rounded(min ** k),
        order,
      );
    },
    tail: (x) => withError(Math.exp(-decay * (Math.floor(x) - min + 1))),
    cdf: (x) => withError(-Math.expm1(-decay * (Math.floor(x) - min + 1))),
    mass: (x) => (Number.isInteger(x) ? withError(x === min ? stop : stop * Math.exp(-decay * (x - min))) : EXACT_ZERO),
  });
}

/** `meanError` is the relative error of the mean. A probability magnifies it by about its distance from the mean. */
export function poissonLaw(mean: number, meanError = 1e-15): Law {
  if (mean === 0) return constantLaw(0);
  const at = (x: number, value: number): Value =>
    rounded(value, 1e-11 + meanError * (1 + Math.sqrt(mean) + Math.abs(x - mean)), TINY);
  const moment = (): Value => rounded(mean, 1e-13 + meanError);
  return tailLaw({
    mean: moment,
    variance: moment,
    tail: (x) => at(x, gammaBelow(Math.floor(x) + 1, mean)),
    cdf: (x) => at(x, gammaAbove(Math.floor(x) + 1, mean)),
    mass: (x) => (Number.isInteger(x) ? at(x, poissonMass(x, mean)) : EXACT_ZERO),
  });
}

/** 0 or 1, with these probabilities. */
export function indicatorLaw(zero: number, one: number, relativeError = 1e-11): Law {
  return pmfLaw([zero, one], { relativeError, max: 1 });
}

/** The masses `head` at 0, 1, ..., and with the remaining probability `rest` a draw from `law`. */
export function headThen(head: Float64Array, rest: number, law: Law, relativeError = 1e-10): Law {
  const options = { relativeError, absoluteError: TINY, max: head.length - 1 };
  return mixtureLaw(
    [
      [total(head), head.length === 1 ? constantLaw(0) : pmfLaw(proportions(head), options)],
      [rest, law],
    ],
    relativeError,
  );
}
