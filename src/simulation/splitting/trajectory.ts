import type { SplittingTarget } from "./target.js";

/**
 * The gauges tell how near a path is to the rare event, each in its own way:
 * - `count`: the customers that matter, as they stand;
 * - `forecast`: these, and what the phases of the arrivals, the line and the services will still add;
 * - `age`: the time that the oldest customer has spent so far;
 * - `outlook`: the longest time that any customer present is heading for.
 */
export const IMPORTANCE = { count: 0, forecast: 1, age: 2, projectedTime: 3 } as const;

export interface TrajectoryOptions {
  readonly target: SplittingTarget;
  /** That of the `Guide`. */
  readonly timePerCustomer: number;
  /** The time that a new path has already run. */
  readonly warmup: number;
}

/** One path of a queue, taken an instant at a time, that can be saved and put back. */
export interface Trajectory {
  /** Of the latest step: how much of the rare event it held, in time or customers... */
  readonly hits: number;
  /** ...and how much could have been. */
  readonly exposure: number;
  /** Every arrival along this path. */
  readonly customers: number;
  /** How many of the gauges it has: the last two are for waits and delays. */
  readonly functionCount: number;
  /** What it refers to that is not its state. */
  readonly shared: readonly (object | undefined)[];
  /** Carries out the events of the next instant. False if there will never be any. */
  step(): boolean;
  /** Must not look at what `redraw` changes. */
  read(importance: Float64Array): void;
  /**
   * A kernel draws ahead: the next arrival, the end of a service. Copies that shared those would stay alike for a
   * while, so each draws them afresh, given what has happened so far. Gives the number of services that it redrew.
   */
  redraw(): number;
}
