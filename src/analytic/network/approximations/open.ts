/**
 * Whitt's Queueing Network Analyzer, QNA (1983). Each station is taken to be a GI/G/c queue, and linear equations carry
 * the *variability* of the streams, the squared coefficient of variation of their gaps, from station to station.
 */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { NetworkModel, Station } from "../../../scenario/model/model.js";
import { allRoutes, balancedTargets, replicaCount } from "../../../scenario/model/network.js";
import { erlangC } from "../../event/markov/erlang-formulas.js";
import type { Approximator } from "../../solver.js";
import { mayStarveEachOther } from "../stability/doubts.js";
import { type Traffic, trafficOf } from "../traffic/index.js";
import { SparseElimination } from "../traffic/sparse-elimination.js";
import { addWeight, totalWeight, type Weights } from "../traffic/weights.js";
import { forkedStations, joinFactor } from "./fork-join.js";
import { meanFieldQueue } from "./mean-field.js";
import {
  type Means,
  type Passing,
  perTime,
  readerOf,
  serverCount,
  startsAtOnce,
  type Visiting,
  visiting,
} from "./means.js";
import { Streams } from "./streams.js";

/** A service counts as at least this variable in the departures, which a constant one would smooth too much. */
const LEAST_VARIABILITY = 0.2;

export const openDecomposition: Approximator<NetworkModel> = {
  byClass: true,
  accepts: [
    ["poisson", "renewal", "classes", "per-class", "timeByClass", "becomes", "times", "parallel"],
    [...SIZE_BLIND, "sharing", "servers", "unlimitedServers", "replicas", "inTurn", "fewest", "sample"],
  ],
  approximate(model, _exact, limit) {
    if (mayStarveEachOther(model)) return undefined;
    const [traffic, forked] = [trafficOf(model), forkedStations(model)];
    // The streams split only by chance.
    if (!traffic.exact || !forked || allRoutes(model).flatMap(balancedTargets).length > 0) return undefined;
    const queues = model.stations.map((station, index) => queueOf(station, traffic.rates[index], forked.get(index)));
    if (!queues.every(isCovered)) return undefined;
    const read = lazy(() => readerOf(model, meansOf(traffic, queues, new Streams(model, traffic, forked), limit)));
    const methods = queues.map(({ sample }) => (sample ? "mean field" : "QNA (Whitt)"));
    const endToEnd = [...new Set(methods), ...(forked.size > 0 ? ["Nelson-Tantawi"] : [])].join(", ");
    return (measure) => {
      // The traffic equations give the scalars exactly.
      if (measure.type !== "mean") return [];
      return [
        { value: read()(measure), kind: "approximation", method: methods[measure.quantity.station ?? -1] ?? endToEnd },
      ];
    };
  },
};

/** A station with its classes taken together. */
interface Queue {
  readonly station: Station;
  readonly classes: readonly Visiting[];
  readonly load: number;
  readonly service: number;
  /** That of the service time. It is 1 where the waits do not depend on it. */
  readonly variability: number;
  /** The number of branches of the `parallel` step that feeds it, if one does. */
  readonly branches?: number;
  /** The number of replicas that are compared, under `fewest`. */
  readonly sample?: number;
}

function queueOf(station: Station, rates: Float64Array, branches?: number): Queue {
  const classes = visiting(station, rates);
  const [rate, working] = [total(rates), perTime(classes, ({ service }) => service)];
  const isSensitive = working > 0 && !startsAtOnce(station);
  const variability = isSensitive ? (rate * perTime(classes, ({ square }) => square)) / working ** 2 - 1 : 1;
  const { rule, sample = Infinity } = station.replicas?.balance ?? {};
  const compares = rule === "fewest" && sample > 1 && working > 0 && !branches && station.server.count < Infinity;
  const load = working / serverCount(station);
  return { station, classes, load, service: working / rate, variability, branches, ...(compares && { sample }) };
}

/** The mean field needs a sample, and work that is exponential or shared. */
function isCovered({ station, load, variability, sample }: Queue): boolean {
  const isSampled = sample === undefined || (sample < Infinity && Math.abs(variability - 1) < 1e-9);
  return load < 1 && isSampled && (sample === undefined || station.queue.discipline !== "priority");
}

function meansOf(traffic: Traffic, queues: readonly Queue[], streams: Streams, limit: WorkLimit): Means {
  const feedback = queues.map(({ station }, index) => {
    const inflow = streams.inflows[index];
    const returning = station.replicas ? 0 : (inflow.get(index) ?? 0);
    if (returning > 0) inflow.delete(index);
    return returning && returning / streams.rates[index];
  });
  // Visits in a row to one queue count as one long service (Whitt 1983, section 3.3).
  const merged = queues.map((queue, i) => ({
    ...queue,
    variability: feedback[i] + (1 - feedback[i]) * queue.variability,
  }));
  const rates = streams.rates.map((rate, node) => rate * (1 - (feedback[node] ?? 0)));
  const arrivals = arrivalVariabilities(merged, streams, rates);
  const atStation = lazyBy((index: number) => timesOf(merged[index], meanWait(merged[index], arrivals[index], limit)));
  /** What a visit of each class adds to the customer's delay. */
  const delaysAt = lazyBy((index: number) => {
    const { branches, load } = queues[index];
    const share = branches ? joinFactor(branches, load) / branches : 1;
    return new Map(atStation(index).map((part) => [part.class, share * part.delay]));
  });
  const delayOf = (index: number): number =>
    total(traffic.visitsOf(index).map((own) => own.count * (delaysAt(own.station).get(own.class) ?? 0)));
  return (station) =>
    station === undefined
      ? traffic.arrivalRates.flatMap((rate, index) => (rate > 0 ? { class: index, rate, delay: delayOf(index) } : []))
      : atStation(station);
}

/** Merging, departure and splitting are each linear in the variabilities (Whitt 1983, section 4). */
function arrivalVariabilities(
  queues: readonly Queue[],
  { inflows, sources }: Streams,
  rates: readonly number[],
): Float64Array {
  const rows = inflows.map((): Weights => new Map());
  const exits = new Float64Array(rows.length).fill(1);
  // The unknowns are the variabilities less 1, so that Poisson streams and exponential services add nothing.
  const added = Float64Array.from(inflows, (inflow, node) => {
    const rate = totalWeight(inflow);
    if (rate === 0) return (sources.get(node) ?? 1) - 1;
    const streams = 1 / total([...inflow.values()].map((part) => (part / rate) ** 2));
    const kept = 1 / (1 + 4 * (1 - (queues[node]?.load ?? 0)) ** 2 * (streams - 1));
    let sum = 0;
    for (const [from, part] of inflow) {
      const weight = kept * (part / rate) * Math.min(1, part / rates[from]);
      const [ofArrivals, ofService] = from < queues.length ? departureTerms(queues[from]) : [1, 0];
      if (from !== node) addWeight(rows[node], from, weight * ofArrivals);
      exits[node] -= weight * ofArrivals;
      sum += weight * ofService;
    }
    return sum;
  });
  const equations = new SparseElimination(
    rows,
    exits.map((exit) => Math.max(0, exit)),
  );
  return equations.accumulate(added).map((excess) => (equations.converges ? Math.max(0, 1 + excess) : NaN));
}

/** The variability of the departures, less 1, is the first term times the same of the arrivals, plus the second. */
function departureTerms({ station, load, variability, branches }: Queue): [number, number] {
  const servers = branches ? 1 : serverCount(station);
  return [1 - load ** 2, (load ** 2 * (Math.max(variability, LEAST_VARIABILITY) - 1)) / Math.sqrt(servers)];
}

/** The mean wait of a visit under `fifo`, if the arrivals at the whole station have the variability `offered`. */
function meanWait(
  { station, load, service, variability, branches, sample }: Queue,
  offered: number,
  limit: WorkLimit,
): number {
  const { count } = station.server;
  if (load === 0) return 0;
  if (sample) return (service * meanFieldQueue(load, count, sample, limit)) / (load * count);
  const replicas = branches ? 1 : replicaCount(station);
  const arrivals = station.replicas?.balance.rule === "round-robin" ? offered / replicas : 1 + (offered - 1) / replicas;
  const sum = arrivals + variability;
  // Krämer and Langenbach-Belz (1976) correct for smooth arrivals at one server.
  const correction =
    count === 1 && arrivals < 1 ? Math.exp((-2 * (1 - load) * (1 - arrivals) ** 2) / (3 * load * sum)) : 1;
  limit.spend(10 * count, "Erlang's formula");
  return (correction * sum * erlangC(count, count * load) * service) / (2 * count * (1 - load));
}

/** Under `priority` the classes divide the wait as they do in M/G/1 and M/M/c (Cobham 1954). */
function timesOf({ station, classes, load, service }: Queue, wait: number): Passing[] {
  let slack = 1;
  return classes.map((own) => {
    if (startsAtOnce(station)) return { ...own, wait: 0, delay: own.service * (1 + (wait && wait / service)) };
    const above = slack;
    slack -= (own.rate * own.service) / serverCount(station);
    const ofClass = station.queue.discipline === "priority" ? (wait * (1 - load)) / (above * slack) : wait;
    return { ...own, wait: ofClass, delay: ofClass + own.service };
  });
}
