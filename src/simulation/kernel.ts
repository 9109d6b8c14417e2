import { LIMITS } from "../scenario/limits.js";
import type { Model } from "../scenario/model/model.js";
import type { LineFactory } from "./disciplines/waiting-line.js";
import { type Horizon, Overflow, type Replication, type Tallies } from "./tallies.js";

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

export interface ReplicateOptions {
  /** Makes the waiting line where the discipline is `custom`. */
  readonly customQueue?: LineFactory;
}

export interface StepTable {
  columns: string[];
  rows: string[][];
}

/** How one kind of model is simulated. */
export interface Simulator<M extends Model> {
  horizon(model: M): Horizon;
  replicate(model: M, replication: Replication, options: ReplicateOptions): Tallies;
  steps(model: M, seed: number, count: number, options: ReplicateOptions): StepTable;
}

/** A kernel calls this before it makes room for more customers. */
export function checkNumberPresent(present: number): void {
  if (present > LIMITS.customers) overflow();
}

function overflow(): never {
  throw new Overflow("more than 50 million customers were present at once: the queue grows without end");
}
