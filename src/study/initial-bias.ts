/** Signs that a run is biased by its empty start, even though its replications agree closely. */
import { DISCIPLINES } from "../scenario/model/disciplines.js";
import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import type { Run } from "./run.js";

/** A replication must be this many times as long as the model's longest time scale. */
export const LEAST_TIME_SCALES = 40;

/**
 * Whether `run` is short compared with the model's longest time scale. With thousands of servers, short replications
 * see many customers and agree closely, but all of them are still in the same transient.
 */
export function isShortForTimeScale(run: Run, horizon: Horizon): boolean {
  return horizon.type === "steady" && run.size.length + run.size.warmup < LEAST_TIME_SCALES * horizon.slowest;
}

/** Whether the queue never emptied in some replication, under a discipline that may then starve its oldest customers. */
export function mayStarve(run: Run, model: Model): boolean {
  if (!run.isSteady || !("queue" in model) || !DISCIPLINES[model.queue.discipline].starves) return false;
  if (model.kind === "event" && model.queue.patience) return false;
  const mostServed = model.server.count * (model.server.batch?.max ?? 1);
  return run.tallies.some(({ quantities }) => quantities.system?.min > mostServed);
}
