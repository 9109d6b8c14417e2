import type { EventModel, Model, NetworkModel, Schedule } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";

export type ScheduledModel = (EventModel | NetworkModel) & { readonly schedule: Schedule };

export function isScheduled<M extends Model>(model: M): model is M & ScheduledModel {
  return scheduleOf(model) !== undefined;
}
