/** The work that a study hands to a runner. Jobs and their outputs are plain data. */
import type { Answers } from "./analytic/solver.js";
import type { Problem } from "./scenario/error.js";
import type { Model } from "./scenario/model/model.js";
import type { Pilot, SplitReplication, SplitTallies, SplittingPlan } from "./simulation/splitting/tallies.js";
import type { SplittableModel, SplittingTarget } from "./simulation/splitting/target.js";
import type { Replication, Tallies } from "./simulation/tallies.js";

export interface SimulateJob {
  readonly type: "simulate";
  readonly model: Model;
  readonly replications: readonly Replication[];
  /** The URL of the module with the user's own queue discipline. */
  readonly discipline?: string;
}

export interface SolveJob {
  readonly type: "solve";
  readonly model: Model;
  /** Leaves out the approximations of a model with a schedule. */
  readonly exactOnly?: boolean;
  /** Gives up on any figure that takes more than some hundredths of a second. */
  readonly brief?: boolean;
}

export interface SplittingPilotJob {
  readonly type: "splitting-pilot";
  readonly model: SplittableModel;
  readonly target: SplittingTarget;
  readonly replication: SplitReplication;
}

export interface SplitJob extends Omit<SplittingPilotJob, "type"> {
  readonly type: "split";
  readonly plan: SplittingPlan;
}

export type Job = SimulateJob | SolveJob | SplittingPilotJob | SplitJob;

export interface JobOutputs {
  readonly simulate: readonly Tallies[];
  readonly solve: Answers;
  readonly "splitting-pilot": Pilot;
  readonly split: SplitTallies;
}

/** Errors lose their class between threads and machines, so those that a user can cause travel as data. */
export type JobOutcome<J extends Job = Job> =
  | { readonly status: "done"; readonly output: JobOutputs[J["type"]] }
  | { readonly status: "bad-input"; readonly problems: readonly Problem[] }
  | { readonly status: "overflow"; readonly message: string };

export interface JobRunner {
  /** How many jobs are worth having under way at once. It may change during a study, and never changes a figure. */
  readonly concurrency: number;
  /** Rejects as soon as `signal` aborts. */
  run<J extends Job>(job: J, signal?: AbortSignal): Promise<JobOutcome<J>>;
  /** The means and scalars that take next to no work, computed at once, without waiting for any job. */
  cheapAnswers?(model: Model): Promise<Answers | undefined>;
  close(): Promise<void>;
}
