/** Starvation: under `lifo` or a custom discipline, some customers of a queue that never empties are never served. */
import { attempt } from "../../numerics/lazy.js";
import type { Measure } from "../../scenario/measures/measure.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import type { Model } from "../../scenario/model/model.js";
import type { ExactResults } from "../solver.js";

export const NEVER_EMPTY =
  "the queue never or almost never empties, so under this discipline some customers are never served and Little's law does not hold";

/** Whether `measure` is one that solvers take from Little's law, and customers who never leave would falsify it. */
export function restsOnStarved(model: Model, measure: Measure, exact: ExactResults): boolean {
  if (!("queue" in model) || (measure.type !== "mean" && measure.type !== "variance")) return false;
  const { queue, server } = model;
  if (!DISCIPLINES[queue.discipline].starves || !["wait", "delay"].includes(measure.quantity.name)) return false;
  // A stable queue empties unless a finite capacity or a threshold keeps it occupied.
  if (queue.capacity === undefined && !server.batch) return false;
  const empty = attempt(() => exact.law({ key: "queue", name: "queue", integerValued: true })?.mass(0));
  return empty !== undefined && empty.value <= empty.error;
}
