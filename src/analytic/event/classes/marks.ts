/**
 * The figures of a class that is drawn independently for each customer, from those of all customers. A customer's class
 * has no effect until the queue looks at it or at the customer's work, and until then the class is a random sample.
 */
import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { classCount, isByClass } from "../../../scenario/model/classes.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { product, rounded, sumOfValues } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { mixedWork, uninterruptedSpeed, workOfClass } from "../shared/inputs.js";
import { RandomTime } from "../shared/random-time.js";
import { isSymmetric, waitIgnoresOwnWork } from "./conditions.js";
import { momentOf, quantityOf, throughputOf } from "./figures.js";
import { delayLaw } from "./own-work.js";
import { thinnedLaw, thinnedMoment } from "./thinning.js";

/** What a class shares with all customers, by the names of the measures. */
interface Likeness {
  /** The class has the same figure. */
  readonly same: Readonly<Record<string, boolean>>;
  /** The probability that a customer who counts towards the figure is of the class, independently of the others. */
  readonly share: Readonly<Record<string, number | false>>;
  /** The class's mean work over that of all, if mean delays are in that ratio. */
  readonly delayRatio?: number;
}

/** `all` has the figures of all customers. Under `priority` it may also have the waits and delays by class. */
export function withMarks(model: EventModel, all: Solution, limit: WorkLimit): Solution {
  const speed = uninterruptedSpeed(model);
  const meanWork = lazy(() => {
    const mixed = isByClass(model.server.time) ? mixedWork(model, model.classes?.shares ?? [1]) : undefined;
    return mixed && distribution(mixed).mean;
  });
  const likeness = lazyBy((index: number) => likenessOf(model, index, meanWork()));
  const serviceOf = (index: number): RandomTime | undefined => {
    const work = workOfClass(model, index);
    return work && speed ? new RandomTime(work, speed) : undefined;
  };
  const overall = <Asked extends Quantity | Scalar>(asked: Asked): Asked => ({
    ...asked,
    key: asked.key.replace(/\[.*\]/, ""),
    class: undefined,
  });
  const isOwnTime = ({ name }: Quantity): boolean => favoursClasses(model) && (name === "wait" || name === "delay");

  const law = (quantity: Quantity, index: number): Law | undefined => {
    const { same, share } = likeness(index);
    const part = share[quantity.name];
    if (isOwnTime(quantity)) return all.law?.(quantity);
    if (same[quantity.name]) return all.law?.(overall(quantity));
    if (typeof part === "number") {
      const count = all.law?.(overall(quantity));
      return count && thinnedLaw(count, part, limit);
    }
    const service = quantity.name === "delay" && same.wait ? serviceOf(index) : undefined;
    const wait = service && all.law?.(quantityOf(model, "wait"));
    return wait && delayLaw(wait, service, limit);
  };

  const moment = (quantity: Quantity, which: "mean" | "variance", index: number): Value | undefined => {
    const { same, share, delayRatio } = likeness(index);
    const [{ name }, service] = [quantity, serviceOf(index)];
    const ofAll = (kind: typeof which): Value | undefined => momentOf(all, overall(quantity), kind);
    const own = (other: string): Value | undefined => momentOf(solution, quantityOf(model, other, index), which);
    const part = share[name];
    if (isOwnTime(quantity)) return all.moment?.(quantity, which);
    if (same[name]) return all.moment?.(overall(quantity), which);
    if (typeof part === "number") return thinnedMoment(ofAll, part, which);
    if (name === "delay" && same.wait && service) return sumOfValues([own("wait"), rounded(service[which])]);
    if (which === "variance" || model.observe) return undefined;
    if (name === "delay") return delayRatio === undefined ? undefined : times(delayRatio, ofAll("mean"));
    // The rest is Little's law, which counts only those who are served.
    const byLittle = (time: Value | undefined): Value | undefined => {
      const throughput = time && !model.server.collisions ? throughputOf(model, solution, index) : undefined;
      return time && throughput && product(time, throughput);
    };
    if (name === "serving") return byLittle(service && rounded(service.mean));
    if (name === "queue") return service && !model.queue.patience ? byLittle(own("wait")) : undefined;
    return name === "system" ? sumOfValues([own("queue"), own("serving")]) : undefined;
  };

  const solution: Solution = {
    cost: all.cost,
    law: (quantity) =>
      quantity.class === undefined || quantity.phase || quantity.trigger
        ? all.law?.(quantity)
        : law(quantity, quantity.class),
    moment: (quantity, which) =>
      quantity.class === undefined || quantity.phase || quantity.trigger
        ? all.moment?.(quantity, which)
        : moment(quantity, which, quantity.class),
    scalar(scalar) {
      if (scalar.class === undefined) return all.scalar?.(scalar);
      const { same, share } = likeness(scalar.class);
      const part = same[scalar.name] ? 1 : share[scalar.name];
      return typeof part === "number" ? times(part, all.scalar?.(overall(scalar))) : undefined;
    },
    whyNot: (quantity) => all.whyNot?.(overall(quantity)),
  };
  return solution;
}

function times(factor: number, figure: Value | undefined): Value | undefined {
  return figure && { value: factor * figure.value, error: factor * figure.error };
}

function favoursClasses(model: EventModel): boolean {
  return DISCIPLINES[model.queue.discipline].usesClasses && classCount(model) > 1;
}

/** `meanWork` is that of all customers, if the classes have their own. */
function likenessOf(model: EventModel, index: number, meanWork: number | undefined): Likeness {
  const { queue, server } = model;
  const shares = model.classes?.shares ?? [1];
  const ownWork = isByClass(server.time);
  const alike = !favoursClasses(model) && !ownWork;
  const waitsAlike = alike || (!favoursClasses(model) && waitIgnoresOwnWork(model));
  const losesAlike = alike || !server.collisions;
  const startsAlike = waitsAlike || !queue.patience;
  const symmetric = isSymmetric(model);
  const holdsByWork = symmetric || (startsAlike && !server.batch && uninterruptedSpeed(model) !== undefined);

  const own = workOfClass(model, index);
  const workRatio = own && meanWork !== undefined ? distribution(own).mean / meanWork : 1;
  const [ofCustomers, ofLoad] = [shares[index], Math.min(1, shares[index] * workRatio)];
  const each = <Entry>(names: string[], entry: Entry): Record<string, Entry> =>
    Object.fromEntries(names.map((name) => [name, entry]));
  return {
    same: {
      ...each(["found", "workFound", "blocking", "attempts"], true),
      ...each(["wait", "abandonment", "answeredWithin", "queueingWait", "postponingWait"], waitsAlike),
      ...each(["delay", "slowdown", "preemptions"], alike),
      loss: losesAlike,
    },
    share: {
      orbit: ofCustomers,
      queue: waitsAlike && ofCustomers,
      ...each<number | false>(["system", "serving"], (alike || symmetric) && ofLoad),
      throughput: losesAlike && startsAlike && ofCustomers,
      utilisation: (alike || holdsByWork) && ofLoad,
    },
    delayRatio: symmetric ? workRatio : undefined,
  };
}
