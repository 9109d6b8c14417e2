/** Results that have the same form in several queues. */
import { total } from "../../../numerics/pmf/index.js";
import { constantLaw, mixtureLaw } from "../../shared/laws.js";
import type { NamedResults } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law } from "../../solver.js";
import {
  exponentialLaw,
  geometricLaw,
  headThen,
  hypoexponentialLaw,
  indicatorLaw,
  type WithError,
} from "./real-laws.js";

/** A number of customers at c servers: the probabilities of 0 to c - 1, and that of c or more. */
export interface BelowAndFull {
  readonly below: Float64Array;
  readonly full: number;
}

export interface GeometricQueue {
  /** Averaged over time, and as arrivals find it. */
  readonly system: BelowAndFull;
  readonly found: BelowAndFull;
  /** From c on, the masses of both fall by the factor exp(-`decay`) a step. */
  readonly decay: number;
}

/** The laws of GI/M/c, and so of M/M/c. A customer who must wait does so for an exponential time. */
export function geometricQueueLaws(
  queue: () => GeometricQueue,
  servers: number,
  serviceRate: number,
  withError: WithError,
): Record<string, () => Law> {
  const geometric = (min: number): Law => geometricLaw(min, queue().decay, withError);
  const count = ({ below, full }: BelowAndFull, ifFull: Law): Law => headThen(below, full, ifFull);
  const either = ({ below, full }: BelowAndFull, ifFree: Law, ifFull: Law): Law =>
    mixtureLaw(
      [
        [total(below), ifFree],
        [full, ifFull],
      ],
      withError(1).error,
    );
  const waitRate = (): number => -servers * serviceRate * Math.expm1(-queue().decay);
  const service = exponentialLaw(serviceRate, withError);
  return {
    system: () => count(queue().system, geometric(servers)),
    found: () => count(queue().found, geometric(servers)),
    serving: () => count(queue().system, constantLaw(servers)),
    queue: () => either(queue().system, constantLaw(0), geometric(0)),
    wait: () => either(queue().found, constantLaw(0), exponentialLaw(waitRate(), withError)),
    delay: () => either(queue().found, service, hypoexponentialLaw(waitRate(), serviceRate, withError)),
  };
}

/** Adds to `own` what follows from the arrival rate, the load and the mean cycle of one server that loses nobody. */
export function singleServerResults(rate: number, load: number, cycle: () => number, own: NamedResults): NamedResults {
  const idle = (): number => (1 - load) * cycle();
  return {
    ...own,
    laws: { serving: () => indicatorLaw(1 - load, load), ...own.laws },
    means: { idlePeriod: idle, emptyPeriod: idle, busyPeriod: () => load * cycle(), cycle, ...own.means },
    scalars: { asleep: () => 1 - load },
    little: own.little ?? { gives: "counts", throughput: () => rounded(rate) },
  };
}
