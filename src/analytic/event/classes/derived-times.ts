/** `totalDelay` and `slowdown`, as far as they follow from the waits, delays and counts of a solution. */
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import { classCount, isByClass } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { mixtureLaw } from "../../shared/laws.js";
import { ratio, rounded, sumOfValues, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { uninterruptedSpeed, workOfClass } from "../shared/inputs.js";
import { RandomTime } from "../shared/random-time.js";
import { isSymmetric, waitIgnoresOwnWork } from "./conditions.js";
import { momentOf, quantityOf, throughputOf } from "./figures.js";
import { meanSlowdown, slowdownLaw, withWork } from "./own-work.js";

export function withDerivedTimes(model: EventModel, solution: Solution, limit: WorkLimit): Solution {
  const mean = (name: string, index?: number): Value | undefined =>
    momentOf(solution, quantityOf(model, name, index), "mean");
  const hasOrbit = hasAny(model, "retries") && hasAny(model, "capacity", "balking", "workloadLimit");
  const asked = (quantity: Quantity): Quantity =>
    quantity.name === "totalDelay" && !hasOrbit && !quantity.phase
      ? quantityOf(model, "delay", quantity.class)
      : quantity;

  /** Little's law gives the time in the orbit if all who enter it are served at last. */
  const meanTotalDelay = (index?: number): Value | undefined => {
    if (model.queue.retry?.probability !== 1 || hasAny(model, "patience", "collisions", "atCustomer")) return undefined;
    const orbit = mean("orbit", index);
    const throughput = orbit && throughputOf(model, solution, index);
    return orbit && throughput?.value ? sumOfValues([mean("delay", index), ratio(orbit, throughput)]) : undefined;
  };

  const speed = waitIgnoresOwnWork(model) ? uninterruptedSpeed(model) : undefined;
  /** A figure of the slowdown for each class among `index`, with its share of the customers who have work. */
  const overClasses = <Figure>(
    index: number | undefined,
    figureOf: (service: RandomTime, index?: number) => Figure | undefined,
  ): [number, Figure][] | undefined => {
    const isMixed = index === undefined && isByClass(model.server.time);
    const classes = isMixed ? Array.from({ length: classCount(model) }, (_, one) => one) : [index];
    const weights = classes.map(
      (one) => withWork(model, one ?? 0) * (isMixed ? (throughputOf(model, solution, one)?.value ?? NaN) : 1),
    );
    if (!(total(weights) > 0)) return undefined;
    const parts = classes.flatMap((one, n) => {
      const work = workOfClass(model, one ?? 0);
      return weights[n] > 0 ? [[weights[n] / total(weights), work && figureOf(new RandomTime(work, speed), one)]] : [];
    });
    return parts.every(([, figure]) => figure !== undefined) ? (parts as [number, Figure][]) : undefined;
  };
  const slowdownMean = (index?: number): Value | undefined => {
    if (!speed && !isSymmetric(model)) return undefined;
    const parts = overClasses(index, (service, one) => {
      const time = mean(speed ? "wait" : "delay", one);
      return time && (speed ? meanSlowdown(time, service, limit) : ratio(time, rounded(service.mean)));
    });
    // The shares have the error of the throughputs.
    const sum = parts && weightedSum(parts);
    return sum && rounded(sum.value, parts.length > 1 ? 1e-9 : 0, sum.error);
  };
  const slowdown = (index?: number): Law | undefined => {
    const parts = overClasses(index, (service, one) => {
      const wait = solution.law?.(quantityOf(model, "wait", one));
      return wait && slowdownLaw(wait, service, limit);
    });
    return parts && mixtureLaw(parts);
  };

  return {
    ...solution,
    law: (quantity) =>
      solution.law?.(asked(quantity)) ?? (quantity.name === "slowdown" && speed ? slowdown(quantity.class) : undefined),
    moment(quantity, which) {
      const found = solution.moment?.(asked(quantity), which);
      if (found || which === "variance") return found;
      if (quantity.name === "slowdown") return slowdownMean(quantity.class);
      return quantity.name === "totalDelay" && hasOrbit ? meanTotalDelay(quantity.class) : undefined;
    },
    whyNot: (quantity) => solution.whyNot?.(asked(quantity)),
  };
}
