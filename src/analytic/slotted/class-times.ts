/** Service times that may differ from class to class. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { classCount, ofClass } from "../../scenario/model/classes.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import type { MeanVariance } from "../shared/mean-variance.js";
import { type Solver, solutionBy } from "../solver.js";

export const NO_ARRIVALS = "no customer of this class ever arrives";

/** For each class, the slots of work that a service takes. A batch is taken as full. */
export function timesByClass(model: SlottedModel): DistributionSpec[] {
  const { time, batch } = model.server;
  return Array.from({ length: classCount(model) }, (_, c) => specAt(ofClass(time, c), { n: batch?.max ?? 1 }));
}

/**
 * For each class, the slots from the start of a service to its end. Undefined where that depends on when it starts:
 * for a batch, which may not be full, and with correlated availability.
 */
export function durationsByClass(model: SlottedModel): MeanVariance[] | undefined {
  const [up, ...others] = model.server.availability?.up ?? [1];
  if (model.server.batch || others.some((chance) => chance !== up)) return undefined;
  return timesByClass(model)
    .map(distribution)
    .map(({ mean, variance }) => ({ mean: mean / up, variance: (variance + mean * (1 - up)) / up ** 2 }));
}

/**
 * Lets `solver` take service times by class, where classes are drawn by shares and the order of service ignores them.
 * Each service time is then an independent draw from their mixture, and the class shows only in a customer's own.
 */
export function withMixedTimes(solver: Solver<SlottedModel>): Solver<SlottedModel> {
  if (solver.accepts.flat().includes("timeByClass")) return solver;
  return {
    ...solver,
    accepts: [...solver.accepts, "timeByClass"],
    solve(model, limit) {
      const shares = model.classes?.shares;
      if (!shares || DISCIPLINES[model.queue.discipline].usesClasses) return undefined;
      const of = timesByClass(model).filter((_, c) => shares[c] > 0);
      const time = { dist: "mixture", of, weights: shares.filter((share) => share > 0) } as const;
      const mixed = solutionBy(solver, { ...model, server: { ...model.server, time } }, limit);
      if (typeof mixed !== "object") return mixed;
      const holds = ({ name, class: index }: { name: string; class?: number }): boolean =>
        index === undefined || name === "wait";
      return {
        ...mixed,
        law: (quantity) => (holds(quantity) ? mixed.law?.(quantity) : undefined),
        moment: (quantity, which) => (holds(quantity) ? mixed.moment?.(quantity, which) : undefined),
      };
    },
  };
}
