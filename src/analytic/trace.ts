/** The load of a trace. A trace ends, so it is never unstable, and no solver applies to it. */

import { distribution } from "../distributions/index.js";
import { common } from "../scenario/model/classes.js";
import { SIZE_BLIND } from "../scenario/model/disciplines.js";
import type { EventModel, Model, SlottedModel, TraceArrivals } from "../scenario/model/model.js";
import { traceDuration, traceOf, traceRate } from "../scenario/model/trace.js";
import { TraceServiceTime } from "../scenario/model/trace-service-time.js";
import { contentionStability } from "./contention/stability.js";
import { upFraction } from "./slotted/stability.js";
import type { StabilityRule } from "./solver.js";

export const NO_THEORY = "a trace is replayed, not solved; slotq fit gives a model of it";

/** The load is the service that the trace brings, over what the servers can do between its first and last arrival. */
export const traceStability: StabilityRule<Model> = {
  accepts: [
    ["trace", "classes"],
    [...SIZE_BLIND, "sharing", "capacity", "balking", "workloadLimit", "retries", "patience"],
    ["servers", "unlimitedServers", "availability", "speedBySystem", "clock", "collisions"],
    ["timeByColumn", "timeByCustomer", "timeByBatchSize", "batch", "batchTimeout", "startProbability"],
    ["activation", "activationTimer", "setup", "shutdown"],
    ["gated", "free", "static", "dynamic", "frame", "breadthFirst"],
  ],
  judge(model) {
    const trace = traceOf(model);
    const load = trace ? loadOf(model, trace) : null;
    return { load: load !== null && Number.isFinite(load) ? load : null, stable: true };
  },
};

function loadOf(model: Model, trace: TraceArrivals): number | null {
  if (model.kind === "chain") return null;
  if (model.kind === "contention") {
    const count = { dist: "poisson", mean: traceRate(trace) } as const;
    if (!Number.isFinite(count.mean)) return null;
    return contentionStability.judge({ ...model, arrivals: { process: "independent", count } }).load;
  }
  const work = trace.times.length * servicePerCustomer(model, trace);
  const pace = model.kind === "event" ? model.server.speed : upFraction(model.server.availability);
  if (typeof pace !== "number" || model.server.count === Infinity) return null;
  return work / (model.server.count * pace * traceDuration(trace));
}

/** Batches are taken as full, and filled in the order of the rows. */
function servicePerCustomer({ kind, server }: SlottedModel | EventModel, trace: TraceArrivals): number {
  const size = server.batch?.max ?? 1;
  if (server.time.dist !== "varying") return distribution(common(server.time)).mean / size;
  const timing = new TraceServiceTime(server.time, trace, kind === "slotted");
  const rows = trace.times.length;
  const batches = Math.ceil(rows / size);
  let total = 0;
  for (let batch = 0; batch < batches; batch++) {
    // The last batch is filled from the start of the trace.
    for (let row = batch * size; row < (batch + 1) * size; row++) timing.add(row % rows);
    total += timing.takeMean();
  }
  return total / (batches * size);
}
