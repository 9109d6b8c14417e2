/** M/M/1 under discriminatory processor sharing: the mean delay of each class (Fayolle, Mitrani and Iasnogorodski 1980). */
import { lazy } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { fromRows } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { ofClass } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Solver } from "../../solver.js";
import { classSolution } from "../classes/results.js";
import { exponentialRate, poissonClassesOf } from "../shared/inputs.js";

export const weightedSharing: Solver<EventModel> = {
  method: "linear equations of weighted sharing",
  byClass: true,
  accepts: ["poisson", "renewal", "classes", "timeByClass", "sharing", "weights"],
  solve(model, limit) {
    const [classes, { weights }] = [poissonClassesOf(model), model.queue];
    if (!classes || !weights?.every((_, index) => exponentialRate(ofClass(model.server.time, index)))) return undefined;
    const { rates, services, all } = classes;
    const slack = 1 - all.rate * all.service.mean;
    // The unknowns are the mean delays over the mean services, so that every coefficient is a part of the load.
    const stretches = lazy(() => {
      const paces = weights.map((weight, index) => weight / services[index].mean);
      const rows = paces.map((own, k) => {
        const met = paces.map((other, j) => (rates[j] * services[j].mean * other) / (own + other));
        const diagonal = 1 - total(met);
        return met.map((part, j) => (j === k ? diagonal : 0) - (part * services[j].mean) / services[k].mean);
      });
      return solveLinear(fromRows(rows), fromRows(rows.map(() => [1])), limit).data;
    });
    return classSolution(model, 50, rates, (index) => ({
      wait: EXACT_ZERO,
      held: rounded(stretches()[index] * services[index].mean, 1e-11 + (1e-15 * rates.length) / slack),
    }));
  },
};
