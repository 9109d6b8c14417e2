/**
 * The error that the rounding of the load alone brings. Near a load of 1 the figures of a queue go with powers of
 * 1 / (1 - load), so the last digit of a rate moves them by far more than a solver's own arithmetic does.
 */
import { sourceCount } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import { mostPresent } from "../event/stability.js";
import type { Law, Solution, Value } from "../solver.js";
import { derivedLaw } from "./laws.js";
import { LOAD_NOISE } from "./load.js";

/** The relative error of a load: a few inputs, each rounded when it was read, and the operations that combine them. */
export const LOAD_ERROR = 4 * Number.EPSILON;
/** The highest powers of 1 / (1 - load) in the moments. Moment k of a busy period has power 2k - 1, and k is at most 8. */
const POWERS = { mean: 1, variance: 3, moment: 15 } as const;

/** Whether the queue is short on both sides of a load of 1: through reneging, a workload limit or a finite horizon. */
export function isSelfLimiting(model: EventModel | SlottedModel): boolean {
  return hasAny(model, "patience", "workloadLimit", "atTime", "atCustomer");
}

/** The condition number of a stable queue: 1 / |1 - load|, or the range of the queue where that is less. */
export function conditionOf(model: EventModel | SlottedModel, load: number | null): number {
  if (load === null || isSelfLimiting(model)) return 1;
  const range = model.kind === "slotted" ? (model.queue.capacity ?? Infinity) : mostWithOrbit(model);
  // A load that only tends to 1 as the queue grows says nothing of the loads at which the queue spends its time.
  return range === Infinity && load >= 1 - LOAD_NOISE ? 1 : Math.min(range, 1 / Math.abs(1 - load));
}

function mostWithOrbit(model: EventModel): number {
  return model.queue.retry?.probability === 1 && sourceCount(model) === Infinity ? Infinity : mostPresent(model);
}

/** `solution`, with errors that allow for a relative error of the load that is magnified by `condition`. */
export function withLoadError(solution: Solution, condition: number): Solution {
  const share = LOAD_ERROR * condition;
  const widened = ({ value, error }: Value, power: number): Value => ({
    value,
    error: error + power * share * Math.abs(value),
  });
  /** A small probability, or the complement of a large one, is an exponential of the slack or a multiple of it. */
  const chance = ({ value, error }: Value): Value => {
    const small = Math.min(value, 1 - value);
    return { value, error: small > 0 ? error + share * small * (1 - Math.log(small)) : error };
  };
  const widenedLaw = (law: Law): Law => ({
    ...derivedLaw((figure, kind) =>
      kind === "probability" ? chance(figure(law)) : widened(figure(law), POWERS[kind]),
    ),
    unrefined: () => widenedLaw(law.unrefined?.() ?? law),
  });
  return {
    ...solution,
    law(quantity) {
      const law = solution.law?.(quantity);
      return law && widenedLaw(law);
    },
    moment(quantity, which) {
      const found = solution.moment?.(quantity, which);
      return found && widened(found, POWERS[which]);
    },
    ofWork(work) {
      const own = solution.ofWork?.(work);
      return own && withLoadError(own, condition);
    },
    scalar(scalar) {
      const found = solution.scalar?.(scalar);
      return found && (scalar.fraction ? chance(found) : widened(found, 1));
    },
  };
}
