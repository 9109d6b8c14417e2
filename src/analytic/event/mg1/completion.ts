/** The completion time of a service that is interrupted at a constant rate: from its first start to its end (Gaver 1962). */
import { complex } from "../../../numerics/complex.js";
import { gammaBelow } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Preemption } from "../../../scenario/model/model.js";
import { LOAD_NOISE } from "../../shared/load.js";
import { rounded, sumOfValues } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { meanSlowdown, overSize } from "../classes/own-work.js";
import { expectation } from "../shared/expectation.js";
import type { RandomTime } from "../shared/random-time.js";
import { transformAt, transformOf } from "../shared/transform.js";

/** The relative error of the integrals and transforms. */
export const COMPLETION_ERROR = 1e-10;

/** `stretch` is the mean completion time over `inService`: 1 + the rate of interruptions × their mean length. */
export interface Completion {
  /** The mean time in service, lost work included. Times the rate, it is the mean number of interruptions. */
  readonly inService: number;
  /** The second moment of the completion time, but for the term in the second moment of the interruptions. */
  square(stretch: number): number;
  slowdown(wait: Value, stretch: number): Value | undefined;
}

export function completionOf(mode: Preemption, service: RandomTime, rate: number, limit: WorkLimit): Completion {
  if (mode === "restart" && rate > 0) return restarted(service, rate, limit);
  if (mode === "resample" && rate > 0) return resampled(service, rate, limit);
  return {
    inService: service.mean,
    square: (stretch) => stretch ** 2 * service.moment(2),
    slowdown: (wait, stretch) => meanSlowdown(wait, service, limit, stretch),
  };
}

/** A service of length x takes (exp(rate x) - 1) / rate in all, so the moments need an exponential tail or a lighter one. */
function restarted(service: RandomTime, rate: number, limit: WorkLimit): Completion {
  const hasMoment = (order: number): boolean => order * rate < service.decay * (1 - LOAD_NOISE);
  const grown = (order: number): ReturnType<typeof transformAt> => transformAt(service, -order * rate, limit);
  /** The integral of t exp(rate t) up to x. */
  const lost = (x: number): number => {
    const { tail, excess } = transformOf([{ weight: 1, shift: x }], complex(-rate));
    return x * tail.re - excess.re;
  };
  return {
    inService: hasMoment(1) ? grown(1).tail.re : Infinity,
    square(stretch) {
      if (!hasMoment(2)) return Infinity;
      const ofService = 4 * grown(2).excess.re - 2 * grown(1).excess.re;
      return 2 * stretch * (stretch * ofService - expectation(service.pieces(), lost, limit, { cost: 400 }));
    },
    slowdown(wait, stretch) {
      const repeats = expectation(service.pieces(), (x) => Math.expm1(rate * x) / (rate * x), limit, { from: 0 });
      return meanSlowdown(wait, service, limit, (stretch * repeats) / service.work.tail(0));
    },
  };
}

/** Each attempt is independent of the others, and the last is one that no interruption has cut short. */
function resampled(service: RandomTime, rate: number, limit: WorkLimit): Completion {
  const average = (f: (x: number) => number, from = -Infinity): number =>
    expectation(service.pieces(), f, limit, { from, breaks: [1 / rate], cost: 200 });
  const survives = (x: number): number => Math.exp(-rate * x);
  const success = average(survives);
  const inService = average((x) => -Math.expm1(-rate * x)) / (rate * success);
  // The mean time in the attempts that fail.
  const lost = average((x) => gammaBelow(2, rate * x)) / (rate * success);
  return {
    inService,
    square: (stretch) => 2 * stretch * ((stretch - 1) * inService ** 2 + lost / (rate * success)),
    slowdown(wait, stretch) {
      const beforeLast = sumOfValues([wait, rounded((stretch - 1) * inService + lost, COMPLETION_ERROR)]) as Value;
      const inverse = average((x) => survives(x) / x, 0) / average(survives, 0);
      return overSize(beforeLast, inverse, service.speed);
    },
  };
}
