import type { Accepting } from "../scenario/model/features.js";
import type { Model } from "../scenario/model/model.js";
import type { LineFactory } from "./disciplines/waiting-line.js";
import type { PathListener } from "./path-events.js";
import type { StepTable } from "./step-table.js";
import type { Congestion, Horizon, Replication, Tallies } from "./tallies.js";
import type { Visit } from "./visit-log.js";

export interface ReplicateOptions {
  /** Makes the queue where the discipline is `custom`. */
  readonly customQueue?: LineFactory;
  /** For a log: is told of each event of the visits that are logged. */
  readonly onEvent?: PathListener;
}

/**
 * How one kind of model is simulated. It is given only models whose features are all in `accepts`. Disciplines are
 * named there one by one, since each needs code of its own.
 */
export interface Simulator<M extends Model> extends Accepting {
  horizon(model: M): Horizon;
  replicate(model: M, replication: Replication, options: ReplicateOptions): Tallies;
  /** Only a simulator that can start congested has this. */
  congestion?(model: M): Congestion | undefined;
  steps(model: M, seed: number, count: number, options: ReplicateOptions): StepTable;
  /** Throws at once, not when the rows are read, if the model has no customers. */
  log(model: M, seed: number, count: number, options: ReplicateOptions): Iterable<Visit>;
}
