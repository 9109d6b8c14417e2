/** The means of a network as an approximation finds them, and the measures that follow by Little's law. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import { ofClass } from "../../../scenario/model/classes.js";
import type { NetworkModel, Station } from "../../../scenario/model/model.js";
import { replicaCount, subjectOf } from "../../../scenario/model/network.js";

/** The visits of one class to a station, at all its replicas. */
export interface Visiting {
  readonly class: number;
  readonly rate: number;
  /** The means of the service time at full speed, and of its square. */
  readonly service: number;
  readonly square: number;
}

/** Customers with their mean times. A time that the method does not give is NaN. */
export interface Passing {
  /** Absent for several classes together. */
  readonly class?: number;
  readonly rate: number;
  readonly delay: number;
  readonly wait?: number;
  readonly service?: number;
}

/** Those who pass a station or, without one, the whole network. */
export type Means = (station: number | undefined) => readonly Passing[];

/** The classes that have a rate above 0. The station's speed and the laws of its work must not vary. */
export function visiting({ server }: Station, rates: ArrayLike<number>): Visiting[] {
  const speed = server.speed as number;
  return Array.from(rates).flatMap((rate, index) => {
    if (!(rate > 0)) return [];
    const work = distribution(ofClass(server.time, index) as DistributionSpec);
    return { class: index, rate, service: work.mean / speed, square: work.moment(2) / speed ** 2 };
  });
}

/** The sum of a figure of each customer, per unit of time. */
export function perTime<Part extends { readonly rate: number }>(
  parts: readonly Part[],
  read: (part: Part) => number,
): number {
  return total(parts.map((part) => part.rate * read(part)));
}

export function serverCount(station: Station): number {
  return station.server.count * replicaCount(station);
}

/** Whether a customer is slowed down in proportion to its work, if at all, and never waits. */
export function startsAtOnce({ queue, server }: Station): boolean {
  return queue.discipline === "sharing" || server.count === Infinity;
}

/** Gives NaN for a measure that does not follow from the means. */
export function readerOf(model: NetworkModel, means: Means): (measure: Measure) => number {
  const known = lazyBy(means);
  return (measure) => {
    const subject = subjectOf(measure);
    if (!subject || (measure.type !== "mean" && measure.type !== "scalar") || "phase" in subject) return NaN;
    const { name, station, class: index } = subject;
    const parts = known(station).filter((part) => index === undefined || part.class === index);
    if (parts.length === 0) return NaN;
    const rate = perTime(parts, () => 1);
    const system = perTime(parts, ({ delay }) => delay);
    const queue = perTime(parts, ({ wait = NaN }) => wait);
    const working = perTime(parts, ({ service = NaN }) => service);
    const figures: Record<string, number> = {
      throughput: rate,
      system,
      delay: system / rate,
      queue,
      wait: queue / rate,
      utilisation: station === undefined ? NaN : working / serverCount(model.stations[station]),
    };
    return figures[name] ?? NaN;
  };
}
