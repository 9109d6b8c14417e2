import { Unsolved, type WorkLimit } from "../numerics/work-limit.js";
import type { Measure, Quantity, Scalar, WorkCondition } from "../scenario/measures/measure.js";
import { type Accepting, accepts } from "../scenario/model/features.js";
import type { Model } from "../scenario/model/model.js";

/** A number and a bound on its absolute error, truncation included. */
export interface Value {
  readonly value: number;
  readonly error: number;
}

/** Asks a law for E[X^order]. */
export interface MomentRequest {
  readonly order: number;
  /** Whether the law is known to have only integer values. */
  readonly integerValued: boolean;
  readonly limit: WorkLimit;
}

/** The law of a quantity. Quantiles and probabilities are read from it in one place. */
export interface Law {
  mean(): Value;
  variance(): Value;
  /** A raw moment. Without this method it is read from `tail`; see `shared/raw-moments.ts`. */
  moment?(request: MomentRequest): Value;
  /** P(X > x), summed from its own terms, never as 1 - cdf. */
  tail(x: number): Value;
  /** P(X <= x), likewise. */
  cdf(x: number): Value;
  /** P(X = x). */
  mass(x: number): Value;
  /** Some laws lower their truncation tolerance when asked for a tiny probability. This is the law as computed so far. */
  unrefined?(): Law;
}

/**
 * The results of one solver for one model. Nothing is computed until it is asked for, and nothing twice. A method
 * returns `undefined` for a measure that the solver does not treat, and throws `Unsolved` if the computation fails.
 */
export interface Solution {
  /** A rough count of operations. The cheapest solution is asked first. */
  readonly cost: number;
  /** Whether no time with a mean above 0 is constant, so that no variance need be computed to tell. */
  readonly alwaysVaries?: true;
  law?(quantity: Quantity): Law | undefined;
  /** Asked before `law`, for moments that come cheaper or without a law. */
  moment?(quantity: Quantity, which: "mean" | "variance"): Value | undefined;
  autocorrelation?(quantity: Quantity, lag: number): Value | undefined;
  scalar?(scalar: Scalar): Value | undefined;
  /** Why this solution has no law for `quantity`, where the user would want to know. */
  whyNot?(quantity: Quantity): string | undefined;
  /**
   * With a schedule: the figures of one interval, while the other methods give those of the whole. It is called
   * several times for each of up to 100,000 intervals, so it must be cheap, and the solver remembers what is not.
   */
  inInterval?(interval: number): Solution | undefined;
  /** The figures of the customers whose work meets the condition. A quantity with such a selector is asked only of this. */
  ofWork?(condition: WorkCondition): Solution | undefined;
  /** The means of one class by size, from which `event/classes/by-work.ts` derives `ofWork`. */
  bySize?(classIndex: number): SizeMeans | undefined;
}

/** The means for a customer whose service takes `time`. */
export interface SizeMeans {
  wait(time: number): number;
  delay(time: number): number;
  /** Their relative error. */
  readonly accuracy: number;
  /** Where they jump or bend, and the operations in one value. */
  readonly breaks?: readonly number[];
  readonly cost?: number;
}

/** Thrown for a measure that has no meaning, such as the wait in an interval whose customers are never served. */
export class Meaningless extends Unsolved {}

/** An exact method. It is given only models whose features it names in `accepts`. */
export interface Solver<M extends Model> extends Accepting {
  /** Shown to the user: "M/G/1-type chain". */
  readonly method: string;
  /** Whether none of its figures depends on 1 - load, so that they keep their digits however small that is. */
  readonly wellConditioned?: true;
  /**
   * Whether it heeds the class of every measure. If not, it is asked by class only for `wait`, `delay` and `loss`, so
   * that the figure of all customers cannot pass for that of one class. `event/classes/` derives the rest where it can.
   */
  readonly byClass?: true;
  /** Whether it heeds the trigger of a quantity. If not, it is never asked for a quantity that has one. */
  readonly byTrigger?: true;
  /**
   * Must be cheap, since the solution computes lazily. It declines a model that it cannot solve after all, such as one
   * whose times are not exponential: with a string if the user should hear the reason, and else with `undefined`.
   */
  solve(model: M, limit: WorkLimit): Solution | string | undefined;
}

/** The one way to call a solver. */
export function solutionBy<M extends Model>(
  solver: Solver<M>,
  model: M,
  limit: WorkLimit,
): Solution | string | undefined {
  const found = accepts(solver, model) ? solver.solve(model, limit) : undefined;
  return typeof found !== "object" || solver.byClass ? found : knownByClass(found);
}

function knownByClass(found: Solution): Solution {
  return {
    cost: found.cost,
    law: (quantity) => (isKnownByClass(quantity) ? found.law?.(quantity) : undefined),
    moment: (quantity, which) => (isKnownByClass(quantity) ? found.moment?.(quantity, which) : undefined),
    scalar: (scalar) => (isKnownByClass(scalar) ? found.scalar?.(scalar) : undefined),
    whyNot: (quantity) => found.whyNot?.(quantity),
    inInterval(interval) {
      const own = found.inInterval?.(interval);
      return own && knownByClass(own);
    },
  };
}

/** Whether every solver and approximation can be trusted to heed the class of this measure, if it has one. */
export function isKnownByClass({ name, class: classIndex }: Quantity | Scalar): boolean {
  return classIndex === undefined || name === "wait" || name === "delay" || name === "loss";
}

export interface Approximation {
  readonly value: number;
  readonly kind: "approximation" | "upper-bound" | "lower-bound";
  readonly method: string;
  /** For a dominant-pole approximation: the pole of the generating function. */
  readonly pole?: number;
}

/** The exact results for the same model, on which an approximation may build. */
export type ExactResults = Required<Pick<Solution, "law">>;

export type Approximate = (measure: Measure) => readonly Approximation[];

/** Approximations and bounds, which are listed beside the exact value. */
export interface Approximator<M extends Model> extends Accepting {
  /** As for a `Solver`. */
  readonly byClass?: true;
  /** Returns nothing for a model in which they do not hold. */
  approximate(model: M, exact: ExactResults, limit: WorkLimit): Approximate | undefined;
}

export interface Stability {
  /** `null` where infinite or meaningless. */
  readonly load: number | null;
  /** For a network, that of each station. It is absent if the traffic equations have no solution. */
  readonly loads?: readonly (number | null)[];
  readonly stable: boolean;
  /** For an unstable system, a sentence that says why and gives the load. For a stable one, a warning. */
  readonly reason?: string;
  /** The load is 1, and the queue is bounded only because nothing is random. */
  readonly critical?: true;
  /** The load does not decide. A run that keeps filling then shows that there is no steady state. */
  readonly watchesGrowth?: true;
  /** A warning that says so, for a result that has no run to watch. */
  readonly caveat?: string;
}

/** Decides whether a model has a steady state. */
export interface StabilityRule<M extends Model> extends Accepting {
  judge(model: M): Stability;
}

/** The analytic side of one measure. */
export interface Answer {
  readonly exact?: Value & { readonly method: string };
  readonly approximations: readonly Approximation[];
  /** Why there is no exact value. */
  readonly reason?: string;
  /** For a figure that is too small to resolve: its upper bound, which is also among the `approximations`. */
  readonly atMost?: number;
  /** Whether an exact method found the mean or variance to be infinite. */
  readonly infinite?: true;
  /** Whether the measure has no meaning, as for the customers of an interval in which nobody arrives. */
  readonly meaningless?: true;
  /** Whether a method failed for want of operations. */
  readonly overWorkLimit?: boolean;
  /** For a mean or variance: whether the exact law has a single value. */
  readonly constant?: boolean;
}

/** A law at ascending points: 0, 1, 2, ... for an integer-valued quantity of moderate range, else a grid. */
export interface LawTable {
  readonly values: readonly number[];
  /** P(X > value). */
  readonly tails: readonly number[];
  /** P(previous value < X <= value). */
  readonly probabilities: readonly number[];
}

/** All that the analytic side has to say, as plain data. Derived measures are left to the study. */
export interface Answers {
  /** By `Measure.name`. */
  readonly measures: Readonly<Record<string, Answer>>;
  /** By `Quantity.key`, for the model's `distributions`. */
  readonly laws: Readonly<Record<string, LawAnswer>>;
  /** With a schedule: like `measures`, for each interval. A measure of which nothing is known may be absent. */
  readonly intervals?: readonly Answers["measures"][];
}

export interface LawAnswer extends Pick<Answer, "reason" | "overWorkLimit"> {
  readonly table?: LawTable;
  /** Approximations and bounds of the tail at the table's values; `null` where one does not hold. */
  readonly approximations: readonly (Omit<Approximation, "value"> & { readonly tails: readonly (number | null)[] })[];
}
