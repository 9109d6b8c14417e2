/**
 * Turns the results of a method, listed by the names of the measures, into a `Solution`. It also holds the rules by
 * which results for FIFO carry over to the other disciplines and to single classes.
 */
import { lazyBy } from "../../numerics/lazy.js";
import type { Quantity } from "../../scenario/measures/measure.js";
import { classCount } from "../../scenario/model/classes.js";
import { DISCIPLINES } from "../../scenario/model/disciplines.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import type { Law, Solution, Value } from "../solver.js";
import { EXACT_ONE, product, ratio, rounded } from "./values.js";

/** An entry is computed only when it is asked for. One that is `false` or returns nothing is not solved. */
export type ByName<T> = Readonly<Record<string, (() => T | undefined) | false | undefined>>;

/** Results for all customers together, by the names of the quantities and scalars. */
export interface NamedResults {
  readonly laws?: ByName<Law>;
  readonly means?: ByName<number | Value>;
  readonly variances?: ByName<number | Value>;
  readonly scalars?: ByName<number | Value>;
  /** The relative error of the entries that are plain numbers; 1e-11 by default. */
  readonly accuracy?: number;
  /** Little's law gives the mean counts (`queue`, `system`) from the mean times (`wait`, `delay`), or the reverse. */
  readonly little?: { readonly gives: "counts" | "times"; throughput(): Value };
  /** The share of arrivals that are served. With the law of `wait` it gives `answeredWithin`. */
  readonly served?: () => Value;
  /** Whether nobody ever waits, so that the discipline has no effect. */
  readonly nobodyWaits?: boolean;
}

const LITTLE_SOURCES: Record<"counts" | "times", Record<string, string | undefined>> = {
  counts: { queue: "wait", system: "delay" },
  times: { wait: "queue", delay: "system" },
};

/** The quantities whose distribution does not depend on which of the waiting customers is served next. */
export const ORDER_FREE: ReadonlySet<string> = new Set([
  ...["system", "queue", "serving", "found", "orbit", "activeSessions", "work", "workFound"],
  ...["batchSize", "leftBehind", "atGate", "idleQueue", "accumulated", "interarrival", "interdeparture"],
  ...["emptyPeriod", "idlePeriod", "accumulatingPeriod", "busyPeriod", "cycle"],
]);

/** The solution of a queue from its `results` under FIFO, as far as they hold under its own discipline. */
export function solutionOf(model: SlottedModel | EventModel, cost: number, results: NamedResults): Solution {
  const servesAll = !hasAny(model, "capacity", "balking", "workloadLimit", "patience");
  const served = results.served ?? (servesAll ? () => EXACT_ONE : undefined);
  const solution = underDiscipline(model, namedSolution(cost, { ...results, served }), results.nobodyWaits);
  return {
    ...solution,
    whyNot: (quantity) => (results.laws?.[quantity.name] ? solution.whyNot?.(quantity) : undefined),
  };
}

/** Looks each measure up by its name. A class gets the results of all customers, and a phase of a cycle gets none. */
export function namedSolution(cost: number, results: NamedResults): Solution {
  const { laws, means, variances, scalars, accuracy = 1e-11, little, served } = results;
  const law = lazyBy((name: string) => (laws?.[name] || undefined)?.());
  const value = (table: ByName<number | Value> | undefined, name: string): Value | undefined => {
    const found = (table?.[name] || undefined)?.();
    return typeof found === "number" ? rounded(found, accuracy) : found;
  };
  const byLittle = (name: string): Value | undefined => {
    const source = little && LITTLE_SOURCES[little.gives][name];
    const mean = source && (value(means, source) ?? law(source)?.mean());
    return mean ? (little.gives === "counts" ? product : ratio)(mean, little.throughput()) : undefined;
  };
  return {
    cost,
    law: ({ name, phase }) => (phase ? undefined : law(name)),
    moment({ name, phase }, which) {
      if (phase) return undefined;
      return which === "mean" ? (value(means, name) ?? byLittle(name)) : value(variances, name);
    },
    scalar({ name, within }) {
      if (within === undefined) return value(scalars, name);
      const inTime = served && law("wait")?.cdf(within);
      return inTime && product(served(), inTime);
    },
  };
}

/** A solution from the results of each class and, for the index `undefined`, those of all customers. */
export function solutionByClass(cost: number, resultsOf: (index: number | undefined) => NamedResults): Solution {
  const of = lazyBy((index: number | undefined) => namedSolution(cost, resultsOf(index)));
  return {
    cost,
    law: (quantity) => of(quantity.class).law?.(quantity),
    moment: (quantity, which) => of(quantity.class).moment?.(quantity, which),
    scalar: (scalar) => of(scalar.class).scalar?.(scalar),
  };
}

/**
 * Keeps of a solution for FIFO what holds under the model's discipline. One that neither uses sizes nor pre-empts
 * changes only who waits how long: the `ORDER_FREE` quantities stay, and by Little's law the mean wait and delay. A
 * solver that accepts any other discipline, such as processor sharing, must pass the solution for that discipline.
 */
export function underDiscipline(model: SlottedModel | EventModel, fifo: Solution, nobodyWaits = false): Solution {
  const { queue, classes } = model;
  const { usesClasses, fifoWithinClass } = DISCIPLINES[queue.discipline];
  const hasNoEffect = nobodyWaits || queue.capacity === 0;
  const favoursClasses = usesClasses && classCount(model) > 1 && !hasNoEffect;
  const inOrder = hasNoEffect || (fifoWithinClass && !favoursClasses);
  // The times are those of the customers served, so Little's law gives their means only if all who wait are served.
  const meansHold = !hasAny(model, "patience", "atCustomer");
  /** A class that is drawn independently for each customer, and is not favoured, fares like all customers. */
  const isTypical = (index: number | undefined): boolean =>
    index === undefined || (!favoursClasses && (model.kind === "event" || Boolean(classes?.shares?.[index])));
  const overall = (quantity: Quantity): Quantity | undefined => {
    if (quantity.phase || !isTypical(quantity.class)) return undefined;
    return quantity.class === undefined ? quantity : { ...quantity, key: quantity.name, class: undefined };
  };
  const lawHolds = ({ name }: Quantity): boolean => inOrder || ORDER_FREE.has(name);
  return {
    cost: fifo.cost,
    law(quantity) {
      const asked = overall(quantity);
      return asked && lawHolds(asked) ? fifo.law?.(asked) : undefined;
    },
    moment(quantity, which) {
      const asked = overall(quantity);
      if (!asked || lawHolds(asked)) return asked && fifo.moment?.(asked, which);
      const isMeanTime = which === "mean" && (asked.name === "wait" || asked.name === "delay");
      return isMeanTime && meansHold ? (fifo.moment?.(asked, which) ?? fifo.law?.(asked)?.mean()) : undefined;
    },
    scalar(scalar) {
      // `answeredWithin` counts from the first attempt, but `wait` from admission.
      if (scalar.within !== undefined && (!inOrder || hasAny(model, "retries"))) return undefined;
      // The event model admits customers one by one, whatever their class.
      return model.kind === "event" || isTypical(scalar.class) ? fifo.scalar?.(scalar) : undefined;
    },
    whyNot: (quantity) =>
      lawHolds(quantity)
        ? fifo.whyNot?.(quantity)
        : `its distribution is solved for fifo, and does not carry over to ${queue.discipline}`,
  };
}
