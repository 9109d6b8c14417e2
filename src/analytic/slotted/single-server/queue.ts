import type { Distribution } from "../../../distributions/distribution.js";
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { total } from "../../../numerics/pmf/index.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import type { Feature } from "../../../scenario/model/features.js";
import type { SlottedArrivals, SlottedModel } from "../../../scenario/model/model.js";
import { interrupted } from "./interruptions.js";

export type MemorylessArrivals = Extract<SlottedArrivals, { process: "independent" | "per-class" | "joint" }>;

/** One server that takes one customer at a time, with independent slots. Its `time` includes interruptions. */
export interface SingleQueue {
  readonly arrivals: MemorylessArrivals;
  /** By class. A model without classes has one. */
  readonly rates: readonly number[];
  readonly rate: number;
  readonly load: number;
  readonly discipline: SlottedModel["queue"]["discipline"];
  readonly reservations: number;
  /** Waiting places; Infinity if unlimited. */
  readonly capacity: number;
  readonly time: DistributionSpec;
  readonly service: Distribution;
  /** A threshold that never fires is Infinity. Without activation, `n` is 1. */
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

export function singleQueue({ arrivals, classes, queue, server }: SlottedModel): SingleQueue | undefined {
  if (arrivals.process !== "independent" && arrivals.process !== "per-class" && arrivals.process !== "joint")
    return undefined;
  const { availability, activation = { n: 1 } } = server;
  if (server.time.dist === "varying") return undefined;
  const time = availability ? interrupted(server.time, availability) : server.time;
  if (!time) return undefined;
  const rates = classRates(arrivals, classes?.shares ?? [1]);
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

function classRates(arrivals: MemorylessArrivals, shares: readonly number[]): number[] {
  switch (arrivals.process) {
    case "independent":
      return shares.map((share) => share * distribution(arrivals.count).mean);
    case "per-class":
      return arrivals.counts.map((count) => distribution(count).mean);
    case "joint":
      return arrivals.values[0].map((_, c) =>
        total(arrivals.values.map((row, i) => row[c] * arrivals.probabilities[i])),
      );
  }
}

/** Indices into the classes. */
export type ClassGroup = readonly number[];

export function classesWhere({ rates }: SingleQueue, belongs: (index: number) => boolean = () => true): ClassGroup {
  return [...rates.keys()].filter(belongs);
}

export function rateOf({ rates }: SingleQueue, group: ClassGroup): number {
  return total(group.map((index) => rates[index]));
}

/** Whether the order of service looks at the classes. */
export function isRanked({ discipline }: SingleQueue): boolean {
  return DISCIPLINES[discipline].usesClasses;
}
