/** How a network is run, and with what first run length. */
import { distribution } from "../../distributions/index.js";
import { streamsOf } from "../../scenario/model/classes.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { eventHorizon, periodsOf, services } from "../event/horizon.js";
import { stationsOf } from "../event/timebase.js";
import { memoised } from "../memoised.js";
import type { Horizon } from "../tallies.js";

/** One server that all arrivals pass, as slow as all stations in a row. A closed class with no rest comes as fast. */
function asOneStation(model: NetworkModel): EventModel {
  const stations = stationsOf(model);
  const mean = stations.reduce((sum, station) => sum + Math.max(...services(station).map(({ span }) => span)), 0) || 1;
  const time = { dist: "exponential", mean } as const;
  const streams = streamsOf(model).map(({ arrivals, group }) => ({
    arrivals:
      arrivals.process === "finite" && distribution(arrivals.idle).mean < mean ? { ...arrivals, idle: time } : arrivals,
    group,
  }));
  const arrivals =
    model.arrivals.process === "per-class" ? { process: "per-class" as const, streams } : streams[0].arrivals;
  const server = { count: Infinity, time, speed: 1, collisions: false };
  return { ...stations[0], arrivals, queue: { discipline: "fifo" }, server };
}

export const networkHorizon = memoised(
  (model: NetworkModel): Extract<Horizon, { type: "steady" | "repeated" }> => eventHorizon(asOneStation(model)),
);

export function networkPeriods(model: NetworkModel, period: number): { discarded: number; measured: number } {
  return periodsOf(asOneStation(model), period);
}
