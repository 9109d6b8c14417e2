/** The load of a trace. A trace ends, so no load makes it unstable, and no solver applies to it. */

import { distribution } from "../distributions/index.js";
import { classCount, isByClass, ofClass } from "../scenario/model/classes.js";
import { SIZE_BLIND } from "../scenario/model/disciplines.js";
import type { EventModel, Model, NetworkModel, SlottedModel, Timing, TraceArrivals } from "../scenario/model/model.js";
import { reachOf } from "../scenario/model/reach.js";
import { efficiency } from "../scenario/model/servers.js";
import { traceDuration, traceOf, traceRate } from "../scenario/model/trace.js";
import { TraceServiceTime } from "../scenario/model/trace-service-time.js";
import { contentionStability } from "./contention/stability.js";
import { NETWORK_FEATURES, replayedNetwork } from "./network/stability/index.js";
import { upFraction } from "./slotted/stability.js";
import type { Stability, StabilityRule } from "./solver.js";

export const NO_THEORY = "a trace is replayed, not solved; slotq fit gives a model of it";

const NO_TIME: Timing = { dist: "constant", value: 0 };

/** The load is the service that the trace brings, over what the servers can do between its first and last arrival. */
export const traceStability: StabilityRule<Model> = {
  accepts: [
    [
      "trace",
      "countedArrivals",
      "classes",
      "classByColumn",
      "timeByClass",
      "patienceByClass",
      "patienceByColumn",
      "balkingByClass",
    ],
    [...SIZE_BLIND, "shortest", "customByWork", "round-robin", "sharing", "weights", "resume", "restart", "resample"],
    ["unequalSpeeds", "failures", "capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "availability", "speedBySystem", "clock", "collisions"],
    ["timeByColumn", "timeByCustomer", "timeByBatchSize", "batch", "batchTimeout", "startProbability"],
    ["activation", "activationTimer", "activationWork", "setup", "shutdown"],
    ["gated", "free", "static", "dynamic", "frame", "breadthFirst"],
    NETWORK_FEATURES,
  ],
  judge(model) {
    const trace = traceOf(model);
    if (trace && model.kind === "network") return ofNetwork(model, trace);
    const load = trace ? loadOf(model, trace) : null;
    return { load: load !== null && Number.isFinite(load) ? load : null, stable: true };
  },
};

function loadOf(model: Model, trace: TraceArrivals): number | null {
  if (model.kind === "chain" || model.kind === "network") return null;
  if (model.kind === "contention") {
    const count = { dist: "poisson", mean: traceRate(trace) } as const;
    if (!Number.isFinite(count.mean)) return null;
    return contentionStability.judge({ ...model, arrivals: { process: "independent", count } }).load;
  }
  const work = trace.times.length * servicePerCustomer(model, trace);
  const pace = model.kind === "event" ? model.server.speed : upFraction(model.server.availability);
  if (typeof pace !== "number" || model.server.count === Infinity) return null;
  const servers = model.server.count * (model.kind === "event" ? efficiency(model.server) : 1);
  return work / (servers * pace * traceDuration(trace));
}

function ofNetwork(model: NetworkModel, trace: TraceArrivals): Stability {
  const found = replayedNetwork(withMeanTimes(model, trace));
  // The rate of a trace counts its gaps, and its load counts its rows.
  const factor = trace.times.length / (traceRate(trace) * traceDuration(trace));
  const scaled = (load: number | null): number | null => (load !== null && factor < Infinity ? load * factor : null);
  return { ...found, load: scaled(found.load), loads: found.loads?.map(scaled) };
}

/** The network with the mean over the rows in place of each time that the rows decide. */
function withMeanTimes(model: NetworkModel, trace: TraceArrivals): NetworkModel {
  const rows = rowsByClass(model, trace);
  const { classesAt } = reachOf(model);
  const stations = model.stations.map((station, place) => {
    const { server } = station;
    const meanOf = (time: Timing, own: readonly number[]): Timing => {
      if (time.dist !== "varying") return time;
      const mean = meanService(
        { kind: "event", server },
        time,
        trace,
        own.length || trace.times.length,
        (i) => own[i] ?? i,
      );
      return { dist: "constant", value: mean * (server.batch?.max ?? 1) };
    };
    const differs = isByClass(server.time) || (trace.classes && !server.batch);
    // An expression need not be valid for the rows of a class that never gets here.
    const byClass =
      differs &&
      rows.map((own, index) => (classesAt[place].includes(index) ? meanOf(ofClass(server.time, index), own) : NO_TIME));

    const time = byClass ? { dist: "by-class" as const, byClass } : meanOf(ofClass(server.time, 0), []);
    return { ...station, server: { ...server, time } };
  });
  return { ...model, stations };
}

/** They are all empty unless a column gives the class. */
function rowsByClass(model: Pick<EventModel, "classes">, { classes }: TraceArrivals): number[][] {
  const rows = Array.from({ length: classCount(model) }, (): number[] => []);
  classes?.forEach((index, row) => void rows[index].push(row));
  return rows;
}

function servicePerCustomer(model: SlottedModel | EventModel, trace: TraceArrivals): number {
  const { time } = model.server;
  if (!isByClass(time)) return meanService(model, time, trace, trace.times.length, (row) => row);
  const { classes } = trace;
  return rowsByClass(model, trace).reduce((sum, own, index) => {
    const share = classes ? own.length / classes.length : (model.classes?.shares?.[index] ?? 0);
    const count = classes ? own.length : trace.times.length;
    return share > 0 ? sum + share * meanService(model, ofClass(time, index), trace, count, (i) => own[i] ?? i) : sum;
  }, 0);
}

/** The service per customer of `count` rows. Batches are taken as full, and filled in the order of the rows. */
function meanService(
  { kind, server }: Pick<SlottedModel | EventModel, "kind" | "server">,
  time: Timing,
  trace: TraceArrivals,
  count: number,
  rowOf: (index: number) => number,
): number {
  const size = server.batch?.max ?? 1;
  if (time.dist !== "varying") return distribution(time).mean / size;
  const timing = new TraceServiceTime(time, trace, kind === "slotted");
  const batches = Math.ceil(count / size);
  let total = 0;
  for (let batch = 0; batch < batches; batch++) {
    // The last batch is filled from the start of the trace.
    for (let i = batch * size; i < (batch + 1) * size; i++) timing.add(rowOf(i % count));
    total += timing.takeMean();
  }
  return total / (batches * size);
}
