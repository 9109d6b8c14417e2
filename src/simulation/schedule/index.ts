/** Runs a station or a network under a schedule: as many single passes, or as one long path through its periods. */
import type { EventModel, NetworkModel, Schedule } from "../../scenario/model/model.js";
import { intervalCount, spanOfSchedule } from "../../scenario/model/schedule.js";
import type { KernelContext } from "../event/context.js";
import { EFFORT_OF_A_RUN } from "../event/horizon.js";
import { event, eventContext, longRun } from "../event/index.js";
import { singlePasses } from "../event/short-runs.js";
import { network, networkContext, withFlows } from "../network/index.js";
import type { Simulator } from "../simulator.js";
import type { Horizon, Replication, Scale } from "../tallies.js";
import { SCHEDULE_FEATURES } from "./features.js";

/** The first run has so many passes, or as few as make this effort. */
const FIRST = { passes: 40, effort: 3000 };

export const scheduledEvent = withSchedule(event, eventContext);
export const scheduledNetwork = withSchedule(network, networkContext);

function withSchedule<M extends EventModel | NetworkModel>(
  plain: Simulator<M>,
  contextOf: (model: M, replication: Replication) => KernelContext,
): Simulator<M> {
  const horizon = (model: M): Horizon & Scale =>
    scheduleHorizon(model.schedule as Schedule, plain.horizon(model) as Horizon & Scale);
  return {
    ...plain,
    accepts: [...plain.accepts, SCHEDULE_FEATURES, "repeat", "backlog"],
    horizon,
    congestion: (model) => (model.schedule?.repeat ? plain.congestion?.(model) : undefined),
    replicate(model, replication, options) {
      const context = contextOf(model, replication);
      const tallies = model.schedule?.repeat
        ? longRun(context, horizon(model).firstLength, replication, options)
        : singlePasses(context, replication, options);
      return withFlows(context, tallies);
    },
  };
}

/** `constant` is the horizon of the values that stand for the whole schedule. */
function scheduleHorizon(schedule: Schedule, constant: Horizon & Scale): Horizon & Scale {
  const period = spanOfSchedule(schedule);
  const effort = (constant.effortPerTime || 0) * period + intervalCount(schedule);
  if (schedule.repeat) {
    const firstLength = Math.ceil(constant.firstLength / period) * period;
    return { ...constant, period, firstLength, effortPerTime: effort / period, leastEffort: effort };
  }
  const effortPerTime = EFFORT_OF_A_RUN + effort + schedule.backlog;
  return {
    type: "repeated",
    firstLength: Math.min(FIRST.passes, Math.ceil(FIRST.effort / effortPerTime)),
    effortPerTime,
  };
}
