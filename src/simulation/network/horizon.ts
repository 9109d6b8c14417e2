/** How a network is run, and with what first run length. */

import { addUp } from "../../scenario/add-up.js";
import { memoised } from "../../scenario/memoised.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import { streamsOf } from "../../scenario/model/classes.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { allSteps } from "../../scenario/model/network.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import { specAt } from "../../scenario/model/varying.js";
import { eventHorizon, longestPeriod, mixedTimescales, periodsOf, services, spanOf } from "../event/horizon.js";
import { stationsOf } from "../event/timebase.js";
import type { Horizon } from "../tallies.js";
import { demandOf } from "./demand.js";

/**
 * A network fills in one passage, and does not relax over many, as a queue does over many services. With this share of
 * it as a time scale, the warm-up of the shortest reliable run is one passage.
 */
const SHARE_OF_PASSAGE = 0.25;

export const networkHorizon = memoised((model: NetworkModel): Extract<Horizon, { type: "steady" | "repeated" }> => {
  const horizon = eventHorizon(asOneStation(model));
  const { rates, stations } = demandOf(model);
  if (isEventModel(model)) return horizon;
  const effort = addUp(stations.map((own) => own.replicas * eventHorizon(own.model).effortPerTime));
  const perCustomer = Math.max(1, effort / addUp(rates) || 1);
  const { effortPerTime, leastEffort = 1 } = horizon;
  return { ...horizon, effortPerTime: perCustomer * effortPerTime, leastEffort: perCustomer * leastEffort };
});

export function networkPeriods(model: NetworkModel, period: number): { discarded: number; measured: number } {
  return periodsOf(asOneStation(model), period);
}

/** The network's arrivals at unlimited servers, whose service lasts for the longest time scale of the network. */
const asOneStation = memoised((model: NetworkModel): EventModel => {
  if (isEventModel(model)) return stationsOf(model)[0];
  const { rates, stations } = demandOf(model);
  const isPerClass = model.arrivals.process === "per-class";
  // Closed customers come far less often than their rest alone would have them.
  const streams = streamsOf(model).map((stream, index) =>
    stream.arrivals.process === "finite"
      ? { arrivals: { process: "poisson" as const, rate: isPerClass ? rates[index] : addUp(rates) } }
      : stream,
  );
  const period = longestPeriod(model);
  const warmup =
    period &&
    (model.run.warmup ??
      Math.max(10 * slowestOf(model), ...stations.map((own) => period * periodsOf(own.model, period).discarded)));
  return {
    ...stationsOf(model)[0],
    ...(isPerClass ? { arrivals: { process: "per-class", streams } } : { group: undefined, ...streams[0] }),
    queue: { discipline: "fifo" },
    server: { count: Infinity, time: { dist: "constant", value: slowestOf(model) }, speed: 1, collisions: false },
    run: { ...model.run, warmup },
  };
});

/** The event model has no sources that never rest. */
function isEventModel(model: NetworkModel): boolean {
  return isOneQueue(model) && arrivalRate(model) < Infinity;
}

/** A timeout sets no time scale, as a patience sets none, and nor do the backoffs after the first, which are rare. */
function slowestOf(model: NetworkModel): number {
  const { passage, stations } = demandOf(model);
  const backoffs = allSteps(model).flatMap((step) =>
    step.type === "to" && step.backoff ? specAt(step.backoff, { attempt: 1 }) : [],
  );
  const rests = streamsOf(model).flatMap(({ arrivals }) => (arrivals.process === "finite" ? arrivals.idle : []));
  const visits = stations.flatMap(({ model: own, replicas }) =>
    services(own).map((service) => ({ ...service, rate: service.rate * replicas })),
  );
  const scales = [
    SHARE_OF_PASSAGE * passage,
    ...[...backoffs, ...rests].map(spanOf),
    ...stations
      .map((own) => eventHorizon(own.model))
      .map((horizon) => (horizon.type === "steady" ? horizon.slowest : 0)),
    ...mixedTimescales(visits),
  ];
  return scales.reduce((most, scale) => (scale < Infinity ? Math.max(most, scale) : most), 0);
}
