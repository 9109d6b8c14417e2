import { denoise } from "../../scenario/expression/formula.js";
import { streamsOf } from "../../scenario/model/classes.js";
import type { Feature } from "../../scenario/model/features.js";
import type { EventModel, Model, NetworkModel, Schedule } from "../../scenario/model/model.js";
import { scheduleOf, valueIn } from "../../scenario/model/schedule.js";
import { traceOf } from "../../scenario/model/trace.js";
import { countBelow } from "../../scenario/sorted.js";

export type ScheduledModel = (EventModel | NetworkModel) & { readonly schedule: Schedule };

export function isScheduled<M extends Model>(model: M): model is M & ScheduledModel {
  return scheduleOf(model) !== undefined;
}

/** Whether anybody can arrive in an interval. */
export function hasArrivals(model: ScheduledModel, interval: number): boolean {
  const trace = traceOf(model);
  if (!trace)
    return streamsOf(model).some(
      ({ arrivals }) => arrivals.process !== "poisson" || valueIn(arrivals, "rate", interval) !== 0,
    );
  const before = (bound: number): number =>
    countBelow(trace.times, denoise((model.schedule.bounds[bound] - trace.start) * trace.ticksPerUnit));
  return before(interval + 1) > before(interval);
}

// biome-ignore format: one subject a line
export const SCHEDULE_FEATURES: readonly Feature[] = [
  "schedule", "repeat", "backlog",
  "scheduledRate", "scheduledCapacity", "scheduledJoin", "scheduledCount", "scheduledSpeed", "scheduledTime",
  "scheduledRoute",
];
