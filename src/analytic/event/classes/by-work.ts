/**
 * `wait`, `delay` and `slowdown` under a selector by work. They follow from a solution in three cases: the wait is
 * independent of a customer's own work; the queue is symmetric, so that the mean delay is proportional to the work (Kelly
 * 1979); or the solver gives the means size by size.
 */
import { lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Quantity, WorkCondition } from "../../../scenario/measures/measure.js";
import { classCount, hasCustomers, isByClass } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { mixtureLaw } from "../../shared/laws.js";
import { product, ratio, rounded, sumOfValues, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { type ExpectationOptions, partMean } from "../shared/expectation.js";
import { uninterruptedSpeed, workOfClass } from "../shared/inputs.js";
import { RandomTime } from "../shared/random-time.js";
import { isSymmetric, waitIgnoresOwnWork } from "./conditions.js";
import { momentOf, quantityOf, throughputOf } from "./figures.js";
import { delayOfParts, overSize, slowdownOfParts } from "./own-work.js";
import { type Selected, selectedAmong } from "./selected-work.js";

/** The relative error of an average over the selected work, with that of the shares of the classes. */
const AVERAGING_ERROR = 1e-9;

export function withWorkSelectors(model: EventModel, solution: Solution, limit: WorkLimit): Solution {
  // A long service is the likelier to collide, and a long draw to be replaced, so those who finish have other work.
  if (model.server.collisions || model.queue.preempt === "resample") return solution;
  return { ...solution, ofWork: (condition) => solutionOfWork(model, solution, condition, limit) };
}

function solutionOfWork(model: EventModel, all: Solution, condition: WorkCondition, limit: WorkLimit): Solution {
  const speed = typeof model.server.speed === "number" ? model.server.speed : 1;
  const isIndependent = waitIgnoresOwnWork(model);
  const isWaitPlusService = isIndependent && uninterruptedSpeed(model) !== undefined;
  const alike = !hasAny(model, "priority", "per-class", "weights", "patienceByClass", "balkingByClass");

  const selected = lazyBy(
    ({ name, class: own }: Quantity): Selected[] | undefined => {
      const isMixed = own === undefined && model.classes && (isByClass(model.server.time) || all.bySize);
      const indices = isMixed ? [...Array(classCount(model)).keys()].filter((one) => hasCustomers(model, one)) : [own];
      const served = indices.flatMap((index) => {
        const work = workOfClass(model, index ?? 0);
        const rate = isMixed ? throughputOf(model, all, index) : rounded(1);
        const isKnown = work && rate && rate.error <= AVERAGING_ERROR * rate.value;
        return isKnown ? { index, rate: rate.value, service: new RandomTime(work, speed) } : [];
      });
      if (served.length < indices.length) return undefined;
      return selectedAmong(served, condition, { needsWork: name === "slowdown", alike }, limit);
    },
    ({ name, class: own }) => `${name === "slowdown"} ${own}`,
  );
  /** A figure for each class, with its share of those selected, if every class has it. */
  const overClasses = <Figure>(
    quantity: Quantity,
    figureOf: (one: Selected) => Figure | undefined,
  ): [number, Figure][] | undefined => {
    const figures = selected(quantity)?.map((one) => [one.share, figureOf(one)]);
    return figures?.every(([, figure]) => figure !== undefined) ? (figures as [number, Figure][]) : undefined;
  };

  const mean = (name: string, { index, service, parts }: Selected): Value | undefined => {
    const average = (f: (time: number) => number, options?: ExpectationOptions): number =>
      total(parts.map((part) => part.weight * partMean(part, f, limit, options)));
    const overall = (other: string): Value | undefined => momentOf(all, quantityOf(model, other, index), "mean");
    if (name === "wait" && isIndependent) return overall("wait");
    if (isWaitPlusService) {
      const wait = overall("wait");
      if (!wait || wait.value === Infinity) return wait;
      if (name === "delay") return sumOfValues([wait, rounded(average((time) => time))]);
      return overSize(wait, wait.value + wait.error > 0 ? average((time) => 1 / time) : 0, speed);
    }
    const means = all.bySize?.(index ?? 0);
    if (means) {
      const f =
        name === "wait"
          ? means.wait
          : name === "delay"
            ? means.delay
            : (time: number) => means.delay(time) / time / speed;
      return rounded(means.wait(service.mean) === Infinity ? Infinity : average(f, means), means.accuracy);
    }
    const delay = isSymmetric(model) && service.mean > 0 ? overall("delay") : undefined;
    const factor = delay && (name === "delay" ? average((time) => time) : 1 / speed);
    return delay && ratio(product(delay, rounded(factor as number)), rounded(service.mean));
  };

  const law = (name: string, { index, parts }: Selected): Law | undefined => {
    const wait = all.law?.(quantityOf(model, "wait", index));
    if (!wait || name === "wait") return wait;
    return name === "delay" ? delayOfParts(wait, parts, limit) : slowdownOfParts(wait, parts, speed, limit);
  };

  return {
    cost: all.cost,
    law(quantity) {
      if (!(quantity.name === "wait" ? isIndependent : isWaitPlusService)) return undefined;
      const laws = overClasses(quantity, (one) => law(quantity.name, one));
      return laws && mixtureLaw(laws);
    },
    moment(quantity, which) {
      if (which !== "mean" || !(isIndependent || all.bySize)) return undefined;
      const means = overClasses(quantity, (one) => mean(quantity.name, one));
      const sum = means && weightedSum(means);
      return sum && rounded(sum.value, AVERAGING_ERROR, sum.error);
    },
  };
}
