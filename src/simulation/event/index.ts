import type { EventModel } from "../../scenario/model/model.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import type { ReplicateOptions, Simulator } from "../simulator.js";
import { latestEnd, runSteadyState } from "../steady-state.js";
import type { Replication, Tallies } from "../tallies.js";
import { assembleEventKernel } from "./assemble.js";
import { STATION_FEATURES } from "./assemble-station.js";
import { congestionOf } from "./congestion.js";
import { ReplicationContext } from "./context.js";
import { eventFastKernel } from "./fast-path.js";
import { eventHorizon, longestPeriod } from "./horizon.js";
import { eventLog } from "./log.js";
import { averageOverPhases, observeAtTime, observeCustomer } from "./short-runs.js";
import { eventSteps } from "./steps.js";

export const event: Simulator<EventModel> = {
  accepts: [
    STATION_FEATURES,
    ["renewal", "poisson", "modulated", "finite", "periodic", "per-class"],
    ["classes", "groups", "rateBySystem", "gapByCustomer", "atTime", "atCustomer"],
  ],
  horizon: eventHorizon,
  congestion: congestionOf,
  replicate(model, replication, options) {
    const { observe } = model;
    const context = new ReplicationContext(model, new Streams(replication), new Recorders(model));
    if (observe?.time !== undefined) return observeAtTime(context, observe.time, replication, options);
    if (observe?.customer !== undefined) return observeCustomer(context, observe.customer, replication, options);
    const period = longestPeriod(model);
    if (period !== undefined) return averageOverPhases(context, period, replication, options);
    return longRun(context, replication, options);
  },
  steps(model, seed, count, options) {
    const streams = new Streams({ seed, stage: "steps", index: 0 });
    return eventSteps(
      new ReplicationContext(model, streams, new Recorders({ measures: [], distributions: [] })),
      count,
      options,
    );
  },
  log(model, seed, count, options) {
    const streams = new Streams({ seed, stage: "steps", index: 0 });
    return eventLog(
      new ReplicationContext(model, streams, new Recorders({ measures: [], distributions: [] })),
      count,
      options,
    );
  },
};

function longRun(context: ReplicationContext, replication: Replication, options: ReplicateOptions): Tallies {
  const { model, recorders, ticks } = context;
  const { warmup, length } = replication;
  const inTicks = { ...replication, warmup: warmup * ticks, length: length * ticks };
  const scale = { integerValued: false, firstLength: eventHorizon(model).firstLength * ticks };
  const { start } = replication;
  const fast = start ? undefined : eventFastKernel(context, latestEnd(inTicks, scale));
  return runSteadyState(fast ?? assembleEventKernel(context, { ...options, start }), recorders, inTicks, scale);
}
