/** The ways in which one solver can serve an event model with classes. */
import { distribution } from "../../../distributions/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import { classCount, common, isByClass } from "../../../scenario/model/classes.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import { type Accepting, accepts, hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { ORDER_FREE } from "../../shared/solution.js";
import { type Solution, type Solver, solutionBy } from "../../solver.js";
import { MIXED_WORK_COST } from "../costs.js";
import { exponentialRate, mixedWork, nobodyWaits } from "../shared/inputs.js";
import { withWorkSelectors } from "./by-work.js";
import { withDerivedTimes } from "./derived-times.js";
import { momentOf } from "./figures.js";
import { withMarks } from "./marks.js";

/** Like `Solver.solve`, it gives a solution, the reason why there is none, or undefined if it does not apply. */
export type Route = (limit: WorkLimit) => Solution | string | undefined;

/**
 * Where the queue ignores the classes, the solver is given the model without them, and the figures by class are derived.
 * It is also given the model itself, if that can add something.
 */
export function eventRoutes(solver: Solver<EventModel>, given: EventModel): Route[] {
  const model = withoutIdleOrder(given);
  if (hasMemorylessQuanta(model))
    return eventRoutes(solver, underFifo(model)).map((route) => (limit) => {
      const found = route(limit);
      return typeof found === "object" ? withoutOrderOfService(found) : found;
    });
  const merged = withoutClasses(model);
  const route =
    (solved: EventModel, marked: boolean): Route =>
    (limit) => {
      const found = solutionBy(solver, solved, limit);
      if (typeof found !== "object") return found;
      const derived = withDerivedTimes(model, marked ? withMarks(model, found, limit) : found, limit);
      const solution = withWorkSelectors(model, derived, limit);
      const isMixed = solved === merged && isByClass(model.server.time);
      return isMixed ? { ...solution, cost: Math.max(solution.cost, MIXED_WORK_COST) } : solution;
    };
  if (!merged) return [route(model, model.classes?.shares !== undefined && !solver.byClass)];
  return solver.byClass ? [route(merged, true), route(model, false)] : [route(merged, true)];
}

/** Where nobody waits for a server, and all servers are alike, every order of service is FIFO. */
function withoutIdleOrder(model: EventModel): EventModel {
  const { discipline } = model.queue;
  const isIdle = Object.hasOwn(DISCIPLINES, discipline) && discipline !== "sharing" && !model.server.speeds;
  return isIdle && nobodyWaits(model) ? underFifo(model) : model;
}

function underFifo(model: EventModel): EventModel {
  const { preempt: _preempt, quantum: _quantum, ...queue } = model.queue;
  return { ...model, queue: { ...queue, discipline: "fifo" } };
}

/** Round robin with features under which the counts depend only on when services end, not on whose they are. */
const ROUND_ROBIN: Accepting = {
  accepts: [
    ["poisson", "rateBySystem", "renewal", "modulated", "finite", "periodic", "groups", "classes"],
    ["round-robin", "capacity", "balking", "retries"],
    ["servers", "speedBySystem", "activation", "activationTimer", "setup", "shutdown", "atTime"],
  ],
};

/** What is left of exponential work is like fresh work, so under round robin the services end just as under FIFO. */
function hasMemorylessQuanta(model: EventModel): boolean {
  const isRoundRobin = model.queue.discipline === "round-robin" && accepts(ROUND_ROBIN, model);
  return isRoundRobin && exponentialRate(common(model.server.time)) !== undefined;
}

/** The counts, and by Little's law the mean delay. The mean wait is not kept, since it ends at the first quantum. */
function withoutOrderOfService(fifo: Solution): Solution {
  const hasMoment = ({ name, phase, trigger }: Quantity, which: string): boolean =>
    ORDER_FREE.has(name) || (which === "mean" && (name === "delay" || name === "totalDelay") && !phase && !trigger);
  return {
    cost: fifo.cost,
    law: (quantity) => (ORDER_FREE.has(quantity.name) ? fifo.law?.(quantity) : undefined),
    moment: (quantity, which) => (hasMoment(quantity, which) ? momentOf(fifo, quantity, which) : undefined),
    autocorrelation: fifo.autocorrelation,
    scalar: (scalar) => (scalar.within === undefined ? fifo.scalar?.(scalar) : undefined),
  };
}

/** The model of one class whose work is the mixture, if it has the same paths once the classes are forgotten. */
function withoutClasses(model: EventModel): EventModel | undefined {
  const { classes, ...rest } = model;
  if (!classes?.shares || hasAny(model, "weights", "patienceByClass", "balkingByClass")) return undefined;
  if (DISCIPLINES[model.queue.discipline]?.usesClasses && classCount(model) > 1) return undefined;
  if (!isByClass(model.server.time)) return rest;
  // Fresh work is drawn from the customer's own class, not from the mixture.
  const time = model.queue.preempt === "resample" ? undefined : mixedWork(model, classes.shares);
  return time && distribution(time).mean > 0 ? { ...rest, server: { ...model.server, time } } : undefined;
}
