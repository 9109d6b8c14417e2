/** What the solvers read from an event model: its gaps, service times, group sizes and rates, where they are simple. */

import { type DistributionSpec, distribution } from "../../../distributions/index.js";
import { attempt, lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { allValues, common, isByClass, ofClass } from "../../../scenario/model/classes.js";
import type { EventModel, Timing } from "../../../scenario/model/model.js";
import { LIST_CUT, RandomTime } from "./random-time.js";

/** The gap between arrivals, or groups, if the gaps are independent and identically distributed. */
export function gapOf({ arrivals }: EventModel): RandomTime | undefined {
  if (arrivals.process === "renewal")
    return arrivals.interarrival.dist === "varying" ? undefined : new RandomTime(arrivals.interarrival);
  if (arrivals.process !== "poisson" || typeof arrivals.rate !== "number") return undefined;
  return new RandomTime({ dist: "exponential", mean: 1 / arrivals.rate });
}

/** The rate of an exponential law, however it is written. */
export function exponentialRate(timing: Timing): number | undefined {
  if (timing.dist === "varying") return undefined;
  const law = distribution(timing);
  const plausible = Math.abs(law.variance / law.mean ** 2 - 1) < 1e-9;
  return plausible && law.phaseType()?.length === 1 ? 1 / law.mean : undefined;
}

/** The rate of Poisson arrivals, or groups, if it is constant. */
export function constantPoissonRate({ arrivals }: Pick<EventModel, "arrivals">): number | undefined {
  if (arrivals.process === "renewal") return exponentialRate(arrivals.interarrival);
  return arrivals.process === "poisson" && typeof arrivals.rate === "number" ? arrivals.rate : undefined;
}

/** The service time, if it has the same distribution for all customers and is not always 0. */
export function serviceTimeOf({ server }: EventModel): RandomTime | undefined {
  if (server.time.dist === "varying" || typeof server.speed !== "number") return undefined;
  const service = new RandomTime(common(server.time), server.speed);
  return service.mean > 0 ? service : undefined;
}

/** The work of one class, unless it varies with the customer's number or the size of the batch. */
export function workOfClass({ server }: EventModel, index: number): DistributionSpec | undefined {
  const time = ofClass(server.time, index);
  return time.dist === "varying" ? undefined : time;
}

/** The work of a customer whose class is drawn with these weights, which must not all be 0. */
export function mixedWork(model: EventModel, weights: readonly number[]): DistributionSpec | undefined {
  if (allValues(model.server.time).some(({ dist }) => dist === "varying")) return undefined;
  const drawn = [...weights.keys()].filter((index) => weights[index] > 0);
  const of = drawn.map((index) => workOfClass(model, index) as DistributionSpec);
  if (!isByClass(model.server.time) || of.length === 1) return of[0];
  const sum = total(weights);
  return { dist: "mixture", of, weights: drawn.map((index) => weights[index] / sum) };
}

/** Customers who arrive one by one, as a Poisson process. */
export interface Traffic {
  readonly rate: number;
  readonly service: RandomTime;
}

export interface PoissonClasses {
  readonly rates: readonly number[];
  readonly services: readonly RandomTime[];
  readonly all: Traffic;
  /** The classes from `from` up to, but without, `to`. It is absent if nobody arrives in them. */
  between(from: number, to: number): Traffic | undefined;
}

/** The classes, if they share one Poisson process of constant rate and their services are not all 0. */
export function poissonClassesOf(model: EventModel): PoissonClasses | undefined {
  const [rate, { speed }, shares] = [constantPoissonRate(model), model.server, model.classes?.shares ?? [1]];
  if (!rate || typeof speed !== "number" || !mixedWork(model, shares)) return undefined;
  const rates = shares.map((share) => share * rate);
  const trafficOf = ([from, to]: readonly number[]): Traffic | undefined => {
    const own = rates.map((one, index) => (index >= from && index < to ? one : 0));
    const work = total(own) > 0 ? mixedWork(model, own) : undefined;
    return work && { rate: total(own), service: new RandomTime(work, speed) };
  };
  const known = lazyBy(trafficOf, String);
  const between = (from: number, to: number): Traffic | undefined => known([from, to]);
  const services = rates.map((_, index) => new RandomTime(workOfClass(model, index) as DistributionSpec, speed));
  const all = between(0, rates.length);
  return all && all.service.mean > 0 ? { rates, services, all, between } : undefined;
}

export interface GroupSize {
  /** E[G], E[G (G - 1)] and E[G (G - 1) (G - 2)]. */
  readonly factorial: readonly [number, number, number];
  /** E[G - 1]. */
  readonly extra: number;
  /** Absent for single arrivals. */
  readonly sizes: () => Float64Array | undefined;
  /** The law of the number of members ahead of a customer in its own group. */
  readonly ahead: () => Float64Array;
}

/** The size G of a group of arrivals, which is 1 without groups. */
export function groupOf({ group }: EventModel): GroupSize {
  const size = distribution(group ?? { dist: "constant", value: 1 });
  const [first, second, third] = [1, 2, 3].map((order) => size.moment(order));
  const sizes = lazy(() => size.pmf(LIST_CUT));
  // Where nearly all groups have one member, differences of the raw moments would lose their digits.
  const masses = group && second - first < 1e-3 ? attempt(sizes) : undefined;
  const listed = (f: (members: number) => number): number | undefined =>
    masses && total(masses.map((mass, members) => mass * f(members)));
  return {
    factorial: [
      first,
      listed((n) => n * (n - 1)) ?? second - first,
      listed((n) => n * (n - 1) * (n - 2)) ?? third - 3 * second + 2 * first,
    ],
    extra: listed((n) => n - 1) ?? first - 1,
    sizes: () => group && sizes(),
    ahead: lazy(() =>
      sizes()
        .slice(1)
        .map((_, ahead) => size.tail(ahead) / first),
    ),
  };
}

/** Whether every admitted customer starts at once. */
export function nobodyWaits({ arrivals, group, queue, server }: EventModel): boolean {
  if (server.clock !== undefined || server.activation || server.batch) return false;
  const most = arrivals.process === "finite" && !group ? arrivals.sources : Infinity;
  return queue.discipline === "sharing" || queue.capacity === 0 || (most <= server.count && !server.failures);
}

/** The speed at which each customer is served, if it never changes. */
export function constantSpeed({ queue, server }: EventModel): number | undefined {
  const isShared = queue.discipline === "sharing" && server.count < Infinity && queue.capacity !== 0;
  return typeof server.speed === "number" && !isShared && !server.speeds && !server.failures ? server.speed : undefined;
}

/** That speed, if a service that has started also runs to its end. The delay is then the wait plus work over speed. */
export function uninterruptedSpeed(model: EventModel): number | undefined {
  const { preempt, quantum } = model.queue;
  return (preempt || quantum) && !nobodyWaits(model) ? undefined : constantSpeed(model);
}

/** The most customers that the servers and the waiting places can hold. */
export function roomOf({ queue, server }: EventModel): number {
  return server.count * (server.batch?.max ?? 1) + (queue.capacity ?? Infinity);
}

/** The rate at which each service ends, if the work is exponential and the speed constant. Otherwise 0. */
export function exponentialServiceRate(model: EventModel): number {
  return (exponentialRate(common(model.server.time)) ?? 0) * (constantSpeed(model) ?? 0);
}

/** How many services can be in progress. */
export function maxInService({ queue, server }: Pick<EventModel, "queue" | "server">): number {
  return queue.discipline === "sharing" ? Infinity : server.count;
}

/** The rate at which a waiting customer reneges: 0 without patience, and undefined unless it is exponential. */
export function renegingRate(model: EventModel): number | undefined {
  return model.queue.patience && !nobodyWaits(model) ? exponentialRate(common(model.queue.patience)) : 0;
}
