import type { SplittingTarget } from "./target.js";

/**
 * The importance functions, by their index. Each says in its own way how near a state is to the rare event:
 * - `count`: the number of customers present that matter to the event;
 * - `forecast`: that number, plus what the states of the arrivals, the availability and the services will still add;
 * - `age`: the time that the oldest customer has spent so far;
 * - `projectedTime`: the longest time that any customer present is expected to reach.
 */
export const IMPORTANCE = { count: 0, forecast: 1, age: 2, projectedTime: 3 } as const;

export interface TrajectoryOptions {
  readonly target: SplittingTarget;
  /** See `SplittingPlan.timePerCustomer`. */
  readonly timePerCustomer: number;
  /** The warm-up time that a new trajectory runs first. */
  readonly warmup: number;
}

/** One sample path of a queue, taken an instant at a time, whose state can be saved and restored. */
export interface Trajectory {
  /** The time, or the number of customers, that the latest step spent in the rare event. */
  readonly hits: number;
  /** The total time, or number of customers, of the latest step. */
  readonly exposure: number;
  /** The number of arrivals along this trajectory. */
  readonly customers: number;
  /** The number of importance functions. The last two are used only for waits and delays. */
  readonly functionCount: number;
  /** The objects that it refers to but that are not part of its state. */
  readonly shared: readonly (object | undefined)[];
  /** Carries out the events of the next instant. False if there will never be any. */
  step(): boolean;
  /** Writes the value of each importance function. These must not depend on anything that `redraw` changes. */
  read(importance: Float64Array): void;
  /**
   * A kernel draws ahead: the next arrival, the end of a service. Copies that shared those draws would stay alike for a
   * while, so each draws them again, conditional on the past. Returns the number of services that it redrew.
   */
  redraw(): number;
}
