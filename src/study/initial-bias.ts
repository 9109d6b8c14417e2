/** Signs that a run remembers its empty start, although its replications agree closely. */
import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import type { Run } from "./run.js";

export const LEAST_TIME_SCALES = 40;

/** Whether `run` is short against the slowest part of the model: with thousands of servers, all are young alike. */
export function isShortForTimeScale(run: Run, horizon: Horizon): boolean {
  return horizon.type === "steady" && run.size.length + run.size.warmup < LEAST_TIME_SCALES * horizon.slowest;
}

/** Whether in some replication the queue never emptied, in an order that may then keep those at the bottom waiting. */
export function mayStarve(run: Run, model: Model): boolean {
  if (!run.isSteady || !("queue" in model) || !["lifo", "custom"].includes(model.queue.discipline)) return false;
  if (model.kind === "event" && model.queue.patience) return false;
  const mostServed = model.server.count * (model.server.batch?.max ?? 1);
  return run.tallies.some(({ quantities }) => quantities.system?.min > mostServed);
}
