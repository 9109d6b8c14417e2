/**
 * One path of a model, from an empty system at time 0. All that changes along the path lives in fields, arrays and
 * typed arrays, never in a closure, so a path can be copied; `Variates` and recorders are not part of it.
 */
export interface Kernel {
  /** The customers in the system now. */
  readonly present: number;
  /** The time of the next event: Infinity if there is none. */
  readonly upcoming: number;
  /** Customers, sessions and cycles that began while measuring and whose figures are not yet known. */
  readonly unfinished: number;
  /** Every arrival so far. */
  readonly customers: number;
  /** The customers so far, or the steps that had to be taken one by one if those are more. */
  readonly effort: number;
  /** Carries out every event up to and including `until`. */
  advance(until: number): void;
  /** Called right after `advance(now)`. Time counts from here on, and so does whatever begins later. */
  startMeasuring(now: number): void;
  /** Called right after `advance(now)`. What has begun by now is still followed to its end. */
  stopMeasuring(now: number): void;
}
