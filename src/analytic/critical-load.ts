/** Solving at and near a load of 1. */
import type { EventModel, Model, SlottedModel } from "../scenario/model/model.js";
import { eventConservation } from "./event/conservation.js";
import { periodicPath } from "./event/deterministic/index.js";
import { periodicSources } from "./event/gi/ndd1.js";
import { latticeQueue } from "./event/lattice/gig1.js";
import { METHODS, type Methods } from "./registry.js";
import { conditionOf, isSelfLimiting } from "./shared/conditioning.js";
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

export function sensitivityOf(model: Model): Sensitivity {
  if (!("queue" in model) || isSelfLimiting(model)) return { critical: false, condition: 1 };
  const { load, critical = false } = stability(model);
  return { critical, condition: critical ? 1 : conditionOf(model, load) };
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
