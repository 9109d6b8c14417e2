/** The types of what a scenario can ask for: quantities, scalars, and the statistics of them that a result reports. */
import type { Formula } from "../expression/formula.js";

/** The phases of a cycle: the system is empty, customers wait but none is in service, or a customer is in service. */
export const PHASES = ["empty", "accumulating", "busy"] as const;
export type CyclePhase = (typeof PHASES)[number];

/** The keys of `server.activation` that can switch the servers on. Of several that do so at once, the first counts. */
export const TRIGGERS = ["n", "work", "t"] as const;
export type Trigger = (typeof TRIGGERS)[number];

/** The customers whose work stands in this relation to `size`, as in `delay[work>2]`. */
export interface WorkCondition {
  readonly relation: Relation;
  /** In the model's unit of time, at speed 1. */
  readonly size: number;
}

export interface WorkSelector extends WorkCondition {
  /** The classes, among those that the quantity counts, that meet the condition with a probability above 0. */
  readonly classes: readonly number[];
}

/** A random variable whose distribution can be measured, such as `delay[high]`. */
export interface Quantity {
  /** The canonical spelling, selectors included. It is the key of its tally and of its exact distribution. */
  readonly key: string;
  /** The name without selectors: `delay`. */
  readonly name: string;
  /** Index into a network's stations. Without it, a measure of a network is end to end. */
  readonly station?: number;
  /** Index into the model's classes, 0 being the highest. */
  readonly class?: number;
  readonly phase?: CyclePhase;
  /** Only the cycles in which this switched the servers on count, or the customers who arrive in them. */
  readonly trigger?: Trigger;
  /** Index into the model's session types. */
  readonly sessionType?: number;
  readonly sessionLength?: number;
  readonly work?: WorkSelector;
  /** Whether it takes only integer values in this model. */
  readonly integerValued: boolean;
}

/** A single number that is not a statistic of a distribution, such as `loss[low]` or `answeredWithin(20s)`. */
export interface Scalar {
  /** The canonical spelling. It is the key of its tally. */
  readonly key: string;
  /** The name without selector or argument: `loss`. */
  readonly name: string;
  readonly station?: number;
  readonly class?: number;
  /** The argument of `answeredWithin`, in the model's unit. */
  readonly within?: number;
  /** Whether it is a share of customers or of time, and so lies in [0, 1]. */
  readonly fraction: boolean;
}

export type Relation = ">" | ">=" | "<" | "<=" | "=";

export type Statistic =
  | { readonly type: "mean"; readonly quantity: Quantity }
  | { readonly type: "variance"; readonly quantity: Quantity }
  /** E[X^order], for an order of at least 2. The first moment is read as the mean. */
  | { readonly type: "moment"; readonly quantity: Quantity; readonly order: number }
  /** The correlation between the values of two customers who are `lag` apart in the order of arrival. */
  | { readonly type: "autocorrelation"; readonly quantity: Quantity; readonly lag: number }
  /** `level` is 0.99 for `p99`. */
  | { readonly type: "quantile"; readonly quantity: Quantity; readonly level: number }
  | {
      readonly type: "probability";
      readonly quantity: Quantity;
      readonly relation: Relation;
      readonly threshold: number;
    }
  | { readonly type: "scalar"; readonly scalar: Scalar }
  /** The formula's variables are the names of measures that come earlier in the model's list, or scheduled names. */
  | { readonly type: "derived"; readonly formula: Formula };

/** The highest moment of its quantity that a statistic is made of, or 0 if it is made of none. */
export function momentOrderOf(statistic: Statistic): number {
  if (statistic.type === "moment") return statistic.order;
  return statistic.type === "mean" ? 1 : statistic.type === "variance" || statistic.type === "autocorrelation" ? 2 : 0;
}

export type Measure = Statistic & {
  /** Its key in a result: as the user wrote it, units included, but without spaces and in canonical spelling. */
  readonly name: string;
  /** Whether the scenario asks for it, in `measures`, `derived`, `expect` or `run.rare`. */
  readonly named: boolean;
};
