/** The rates of a station with Poisson arrivals and exponential servers, in each interval of its schedule. */
import { lazyBy } from "../../../numerics/lazy.js";
import type { Formula } from "../../../scenario/expression/formula.js";
import { common, streamsOf } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel, EventProcess, Schedule } from "../../../scenario/model/model.js";
import { durationOf, intervalCount, valueIn } from "../../../scenario/model/schedule.js";
import { constantPoissonRate, exponentialRate } from "../../event/shared/inputs.js";
import { bySystem } from "../../event/shared/rates.js";

type BySystem = (present: number) => number;

export interface Rates {
  readonly duration: number;
  readonly count: number;
  /** The waiting places. */
  readonly capacity: number;
  /** The rate at which each waiting customer abandons. */
  readonly reneging: number;
  readonly offered: BySystem;
  readonly join: BySystem;
  /** The rate at which each service ends. */
  readonly service: BySystem;
  /** Whether `join`, and whether any of those three, depends on the number present. */
  readonly balks: boolean;
  readonly varies: boolean;
}

/** Nothing, unless the gaps, the work and the patience are all exponential. */
export function ratesOf(model: EventModel, schedule: Schedule): Rates[] | undefined {
  const { queue, server } = model;
  const work = exponentialRate(common(server.time));
  const reneging = queue.patience ? exponentialRate(common(queue.patience)) : 0;
  const streams = streamsOf(model).map(({ arrivals }) => arrivals);
  if (!work || reneging === undefined || streams.some((own) => arrivalRate(own, 0) === undefined)) return undefined;

  const functionOf = lazyBy(bySystem);
  const serviceAt = lazyBy((speed: Formula): BySystem => {
    const own = bySystem(speed);
    return (present) => work * own(present);
  });
  const varying = hasAny(model, "rateBySystem", "speedBySystem");
  return Array.from({ length: intervalCount(schedule) }, (_, interval) => {
    const join = common(valueIn(queue, "join", interval) ?? 1);
    return {
      duration: durationOf(schedule, interval),
      count: valueIn(server, "count", interval),
      capacity: valueIn(queue, "capacity", interval) ?? Infinity,
      reneging,
      offered: streams
        .map((own) => functionOf(arrivalRate(own, interval) as Formula))
        .reduce((some, more) => (present) => some(present) + more(present)),
      join: functionOf(join),
      service: serviceAt(valueIn(server, "speed", interval)),
      balks: typeof join !== "number",
      varies: varying || typeof join !== "number",
    };
  });
}

/** Nothing, unless the process is Poisson. */
export function arrivalRate(arrivals: EventProcess, interval: number): Formula | undefined {
  return arrivals.process === "poisson" ? valueIn(arrivals, "rate", interval) : constantPoissonRate({ arrivals });
}

// A state is (`excess`, `queue`). `excess` counts the services in progress beyond `count`, which are left from before it
// fell. `queue` counts those who wait or, below 0, the idle servers. So `count` + `excess` + `queue` are present.

/** The share of arrivals that are admitted in a state. */
export function admission({ count, capacity, join }: Rates, excess: number, queue: number): number {
  return queue < capacity ? Math.min(1, join(count + excess + queue)) : 0;
}

export function birthRate(rates: Rates, excess: number, queue: number): number {
  return rates.offered(rates.count + excess + queue) * admission(rates, excess, queue);
}

export function busyServers({ count }: Rates, excess: number, queue: number): number {
  return count + excess + Math.min(0, queue);
}

export function completionRate(rates: Rates, excess: number, queue: number): number {
  const busy = busyServers(rates, excess, queue);
  return busy > 0 ? busy * rates.service(rates.count + excess + queue) : 0;
}

/** The rate at which customers leave when there is no excess. */
export function deathRate(rates: Rates, queue: number): number {
  return completionRate(rates, 0, queue) + rates.reneging * Math.max(0, queue);
}

/** The operations in computing the rates of one state. */
export function stateCost({ varies }: Rates): number {
  return varies ? 1000 : 40;
}

/** A Poisson count with this mean exceeds the result with a probability below 1e-26. */
export function poissonReach(mean: number): number {
  return Math.ceil(mean + 11 * Math.sqrt(mean) + 40);
}

/** Likewise, the sum of so many exponential times of mean 1. */
export function erlangReach(stages: number): number {
  return stages + 11 * Math.sqrt(stages) + 60;
}
