import type { Feature } from "../../scenario/model/features.js";
import type { EventModel } from "../../scenario/model/model.js";
import { spanOfSchedule } from "../../scenario/model/schedule.js";
import { withQueueTallied } from "../batch-remainder.js";
import { Controls } from "../controls/control.js";
import type { Kernel } from "../kernel.js";
import { staggerStart } from "../network/staggered-start.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import type { ReplicateOptions, Simulator } from "../simulator.js";
import { latestEnd, runSteadyState } from "../steady-state.js";
import type { Replication, Tallies } from "../tallies.js";
import { startFull } from "./arrivals/full-start.js";
import { assembleEventKernel } from "./assemble.js";
import { STATION_FEATURES } from "./assemble-station.js";
import { congestionOf } from "./congestion.js";
import { type KernelContext, ReplicationContext, unmeasuredContext } from "./context.js";
import { eventFastKernel } from "./fast-path.js";
import { eventHorizon, longestPeriod, periodsOf } from "./horizon.js";
import { eventLog } from "./log.js";
import { averageOverPhases, observeAtTime, observeCustomer } from "./short-runs.js";
import { eventSteps } from "./steps.js";

/** The features of the arrivals that the general kernel accounts for, other than traces. */
// biome-ignore format: a list
export const ARRIVAL_FEATURES: readonly Feature[] = [
  "renewal", "poisson", "modulated", "finite", "periodic", "per-class", "classes", "groups", "rateBySystem", "gapByCustomer",
];

export const event: Simulator<EventModel> = {
  accepts: [STATION_FEATURES, ARRIVAL_FEATURES, ["atTime", "atCustomer"]],
  horizon: eventHorizon,
  congestion: congestionOf,
  replicate(model, replication, options) {
    const { observe } = model;
    const context = eventContext(model, replication);
    if (observe?.time !== undefined) return observeAtTime(context, observe.time, replication, options);
    if (observe?.customer !== undefined) return observeCustomer(context, observe.customer, replication, options);
    const period = longestPeriod(model);
    if (period !== undefined) return averageOverPhases(context, period, periodsOf(model, period), replication, options);
    if (!replication.start) startFull(context);
    return longRun(context, eventHorizon(model).firstLength, replication, options, (end) =>
      eventFastKernel(context, end),
    );
  },
  steps: (model, seed, count, options) => eventSteps(unmeasuredContext(model, seed), count, options),
  log: (model, seed, count, options) => eventLog(unmeasuredContext(model, seed), count, options),
};

export function eventContext(model: EventModel, replication: Replication): ReplicationContext {
  return new ReplicationContext(model, new Streams(replication), new Recorders(withQueueTallied(model)));
}

/** One long path. `fastKernel` gives a kernel for a run that ends by some time, in ticks, if there is a faster one. */
export function longRun(
  context: KernelContext,
  firstLength: number,
  replication: Replication,
  options: ReplicateOptions,
  fastKernel?: (end: number) => Kernel | undefined,
): Tallies {
  const { recorders, ticks } = context;
  const { warmup, length, start } = replication;
  const inTicks = { ...replication, warmup: warmup * ticks, length: length * ticks };
  const { schedule } = context.model;
  const period = schedule && context.inTicks(spanOfSchedule(schedule));
  const scale = { integerValued: false, period, firstLength: firstLength * ticks };
  recorders.isSteadyState = !schedule && warmup > 0;
  if (context.model.run.controls && !schedule && !start) recorders.controls = new Controls();
  const fast = start ? undefined : fastKernel?.(latestEnd(inTicks, scale));
  if (fast) return runSteadyState(fast, recorders, inTicks, scale);
  const kernel = assembleEventKernel(context, { ...options, start });
  if (!start) staggerStart(kernel, context, warmup);
  return runSteadyState(kernel, recorders, inTicks, scale);
}
