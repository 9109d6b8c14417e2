/** The distributions of an event model, class by class. */
import type { DistributionSpec } from "../../distributions/spec.js";
import { classRates } from "./arrival-rate.js";
import { hasCustomers, ofClass, streamsOf } from "./classes.js";
import type { EventModel, SlottedModel, Timing } from "./model.js";
import { largestBatch } from "./servers.js";
import { specAt, usesColumns } from "./varying.js";

/** The distribution for a batch of this size or for the first customer. One that uses a trace's columns has none. */
export function typical(timing: Timing, size = 1): DistributionSpec | undefined {
  return usesColumns(timing) ? undefined : specAt(timing, { n: size, customer: 0 });
}

/** The work of a customer of this class, or of a full batch. */
export function workOf(model: EventModel | SlottedModel, classIndex: number): DistributionSpec | undefined {
  return typical(ofClass(model.server.time, classIndex), largestBatch(model));
}

/** The classes that have customers, each with its arrival rate. */
export function arrivingClasses(model: EventModel): { index: number; rate: number }[] {
  return classRates(model).flatMap((rate, index) => (hasCustomers(model, index) ? { index, rate } : []));
}

/** The random times for which a source or a server is in some state other than service, each with its key. */
export function otherTimes(model: EventModel): [key: string, law: DistributionSpec][] {
  const { activation, failures } = model.server;
  const times: [string, DistributionSpec | undefined][] = [
    ...streamsOf(model).map(({ arrivals }): [string, DistributionSpec | undefined] =>
      arrivals.process === "finite"
        ? ["arrivals.idle", arrivals.idle]
        : ["arrivals.interarrival", arrivals.process === "renewal" ? typical(arrivals.interarrival) : undefined],
    ),
    ["queue.retry.after", model.queue.retry?.after],
    ["server.activation.setup", activation?.setup],
    ["server.activation.shutdown", activation?.shutdown],
    ["server.failures.after", failures?.after],
    ["server.failures.repair", failures?.repair],
  ];
  return times.flatMap(([key, law]) => (law ? [[key, law]] : []));
}
