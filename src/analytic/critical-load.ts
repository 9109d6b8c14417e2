/** Solving at and near a load of 1. */
import { sourceCount } from "../scenario/model/classes.js";
import { hasAny } from "../scenario/model/features.js";
import type { EventModel, Model, SlottedModel } from "../scenario/model/model.js";
import { eventConservation } from "./event/conservation.js";
import { periodicPath } from "./event/deterministic/index.js";
import { periodicSources } from "./event/gi/ndd1.js";
import { latticeQueue } from "./event/lattice/gig1.js";
import { mostPresent } from "./event/stability.js";
import { METHODS, type Methods } from "./registry.js";
import { LOAD_NOISE } from "./shared/load.js";
import { backlogBound } from "./slotted/backlog.js";
import { slottedConservation } from "./slotted/conservation.js";
import { upFraction } from "./slotted/stability.js";
import { type Solver, solutionBy } from "./solver.js";
import { stability } from "./stability.js";

export interface Sensitivity {
  /** Whether the queue is deterministic, with a load of exactly 1. */
  readonly critical: boolean;
  /** The condition number: the factor by which the figures magnify a relative error of the load. */
  readonly condition: number;
}

/** The condition number is 1 / |1 - load|, or the range of the queue where that is less. */
export function sensitivityOf(model: Model): Sensitivity {
  // With reneging or a workload limit, the queue stays short on both sides of a load of 1.
  if (!("queue" in model) || hasAny(model, "patience", "workloadLimit", "atTime", "atCustomer"))
    return { critical: false, condition: 1 };
  const { load, critical = false } = stability(model);
  if (critical || load === null) return { critical, condition: 1 };
  const range =
    model.kind === "slotted"
      ? (model.queue.capacity ?? Infinity)
      : model.queue.retry?.probability === 1 && sourceCount(model) === Infinity
        ? Infinity
        : mostPresent(model);
  // A load that only tends to 1 as the queue grows says nothing of the loads at which the queue spends its time.
  if (range === Infinity && load >= 1 - LOAD_NOISE) return { critical, condition: 1 };
  return { critical, condition: Math.min(range, 1 / Math.abs(1 - load)) };
}

/**
 * The methods for a critical queue. It never forgets its empty start, and most solvers and all approximations divide
 * by 1 - load, so only those that are known to hold are asked.
 */
export function criticalMethods(model: EventModel | SlottedModel): Methods<EventModel> | Methods<SlottedModel> {
  if (model.kind === "event")
    return { solvers: [eventConservation, latticeQueue, periodicSources, periodicPath], approximators: [] };
  const capacity = backlogBound(model, upFraction(model.server.availability));
  const solvers = METHODS.slotted.solvers.map((solver) =>
    solver === slottedConservation ? solver : withCapacity(solver, capacity),
  );
  return { solvers, approximators: [] };
}

/** A capacity that is never reached changes nothing, and makes the chain finite. Those are solved from their start. */
function withCapacity(solver: Solver<SlottedModel>, capacity: number): Solver<SlottedModel> {
  return {
    ...solver,
    solve: (model, limit) => solutionBy(solver, { ...model, queue: { ...model.queue, capacity } }, limit),
  };
}
