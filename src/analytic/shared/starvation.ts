/** Starvation: under `lifo`, `shortest` or a custom discipline, a queue that never empties leaves some unserved. */
import type { Measure } from "../../scenario/measures/measure.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import type { Model } from "../../scenario/model/model.js";
import type { Answer } from "../solver.js";

export const NEVER_EMPTY =
  "the queue never or almost never empties, so under this discipline some customers are never served and Little's law does not hold";

const EMPTY_QUEUE: Measure = {
  type: "probability",
  quantity: { key: "queue", name: "queue", integerValued: true },
  relation: "=",
  threshold: 0,
  name: "P(queue=0)",
  named: false,
};

/** Whether `measure` is one that solvers take from Little's law, and customers who never leave would falsify it. */
export function restsOnStarved(
  model: Model,
  measure: Measure,
  figure: (measure: Measure) => Answer,
  critical: boolean,
): boolean {
  if (!("queue" in model) || (measure.type !== "mean" && measure.type !== "variance" && measure.type !== "moment"))
    return false;
  const { queue, server } = model;
  if (
    !DISCIPLINES[queue.discipline].starves ||
    !["wait", "delay", "totalDelay", "slowdown"].includes(measure.quantity.name)
  )
    return false;
  // A stable queue empties unless a finite capacity, a threshold or a load of 1 keeps it occupied.
  if (queue.capacity === undefined && !server.batch && !critical) return false;
  const { exact, approximations } = figure(EMPTY_QUEUE);
  // A probability that is too small to resolve has only a bound.
  return exact ? exact.value <= exact.error : critical || approximations.length > 0;
}
