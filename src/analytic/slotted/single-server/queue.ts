/** The slotted single-server queue with arrivals that are independent from slot to slot, as its solvers see it. */

import { type Distribution, type DistributionSpec, distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import { common } from "../../../scenario/model/classes.js";
import type { Feature } from "../../../scenario/model/features.js";
import type { Availability, SlottedArrivals, SlottedModel } from "../../../scenario/model/model.js";

type IndependentArrivals = Extract<SlottedArrivals, { process: "independent" | "per-class" | "joint" }>;

export interface SingleQueue {
  readonly arrivals: IndependentArrivals;
  /** The arrival rates by class. A model without classes has one class. */
  readonly rates: readonly number[];
  readonly rate: number;
  readonly load: number;
  readonly discipline: SlottedModel["queue"]["discipline"];
  readonly reservations: number;
  /** Waiting places; Infinity if unlimited. */
  readonly capacity: number;
  /** The effective service time, which includes the slots in which the server is down. */
  readonly time: DistributionSpec;
  readonly service: Distribution;
  /** The thresholds of the N-policy and T-policy; Infinity for one that is not set. Without activation, `n` is 1. */
  readonly n: number;
  readonly t: number;
  readonly setup: DistributionSpec;
  readonly shutdown: DistributionSpec;
  /** Whether a customer can find the server idle and still have to wait. */
  readonly hasVacations: boolean;
}

/** What every method for a `SingleQueue` accounts for. */
export const SINGLE_QUEUE: readonly Feature[] = ["independent", "per-class", "joint", "classes", "availability"];

const INSTANT: DistributionSpec = { dist: "constant", value: 0 };
/** The most values of a service time from which an effective service time is made, as a mixture. */
const MOST_VALUES = 100;

export function singleQueue({ arrivals, classes, queue, server }: SlottedModel): SingleQueue | undefined {
  if (arrivals.process !== "independent" && arrivals.process !== "per-class" && arrivals.process !== "joint")
    return undefined;
  const { availability, activation = { n: 1 } } = server;
  const given = common(server.time);
  if (given.dist === "varying") return undefined;
  const time = availability ? effectiveTime(given, availability) : given;
  if (!time) return undefined;
  const shares = classes?.shares ?? classes?.names.map(() => 1) ?? [1];
  const rates = shares.map((share, c) => share * groupCounts(arrivals, [c])[0].mean);
  const rate = total(rates);
  const service = distribution(time);
  const capacity = queue.capacity ?? Infinity;
  const load = rate * service.mean;
  if (capacity === 0 || rate === 0 || (capacity === Infinity && load >= 1)) return undefined;
  const { n = Infinity, t = Infinity, setup = INSTANT, shutdown = INSTANT } = activation;
  return {
    arrivals,
    rates,
    rate,
    load,
    discipline: queue.discipline === "priority" && rates.length === 1 ? "fifo" : queue.discipline,
    reservations: queue.reservations ?? 0,
    capacity,
    time,
    service,
    n: Math.ceil(n),
    t: Math.ceil(t),
    setup,
    shutdown,
    hasVacations: (n > 1 && t > 0) || setup !== INSTANT || shutdown !== INSTANT,
  };
}

/**
 * The slots from the start of a service to its end, if the server is up in each slot with one fixed probability. A time
 * of k up slots then becomes negative binomial. Undefined for other availability, or a time with too many values.
 */
function effectiveTime(time: DistributionSpec, { up: [up, ...others] }: Availability): DistributionSpec | undefined {
  if (up === 0 || others.some((chance) => chance !== up)) return undefined;
  if (up === 1) return time;
  const law = distribution(time);
  if (time.dist === "geometric" && time.shift === 1) return { ...time, mean: law.mean / up - 1 };
  if (law.max - law.min >= MOST_VALUES) return undefined;
  const values = Array.from({ length: law.max - law.min + 1 }, (_, k) => law.min + k).filter((x) => law.mass(x) > 0);
  const of = values.map((slots): DistributionSpec => {
    const mean = (slots * (1 - up)) / up;
    return { dist: "negative-binomial", mean, variance: mean / up, shift: slots };
  });
  return of.length === 1 ? of[0] : { dist: "mixture", of, weights: values.map((slots) => law.mass(slots)) };
}

/** Independent counts whose sum is the arrivals of `group` in a slot. Classes drawn by shares must thin it further. */
export function groupCounts(arrivals: IndependentArrivals, group: ClassGroup): Distribution[] {
  if (arrivals.process === "independent") return [distribution(arrivals.count)];
  if (arrivals.process === "per-class") return group.map((c) => distribution(arrivals.counts[c]));
  const values = arrivals.values.map((row) => total(group.map((c) => row[c])));
  return [distribution({ dist: "pmf", values, probabilities: arrivals.probabilities })];
}

/** A set of class indices. Under priority, a lower index is served first. */
export type ClassGroup = readonly number[];

export function classesWhere({ rates }: SingleQueue, belongs: (index: number) => boolean = () => true): ClassGroup {
  return [...rates.keys()].filter(belongs);
}

export function rateOf({ rates }: SingleQueue, group: ClassGroup): number {
  return total(group.map((index) => rates[index]));
}

export function rateOutside({ rates }: SingleQueue, group: ClassGroup): number {
  return total(rates.filter((_, index) => !group.includes(index)));
}
