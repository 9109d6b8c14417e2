import type { Progress } from "../result.js";
import type { Measure } from "../scenario/measures/measure.js";
import type { Model } from "../scenario/model/model.js";
import { scheduleOf } from "../scenario/model/schedule.js";
import type { Replication, Tallies } from "../simulation/tallies.js";
import { criticalValue } from "../statistics/estimator.js";
import { withInflows } from "./checks/network.js";
import { ControlledRun } from "./controls/run.js";
import { dispatch, forEachLimited } from "./dispatch.js";
import type { StudyOptions } from "./options.js";
import { Run } from "./run.js";
import type { RunSize } from "./run-sample.js";
import { inWholePasses } from "./schedule/passes.js";
import { ScheduleRun } from "./schedule/run.js";
import { intervalTallies } from "./schedule/size.js";
import type { Tails } from "./tails/heavy-tails.js";

/** Replications are packed into jobs of about this many customers, so that the overhead of a job is negligible. */
const WORTHWHILE_EFFORT = 3e5;

/** What a stage may set for each of its replications. */
type Extras = Pick<Replication, "maxEffort" | "start">;

/** Runs the stages of one study on a job runner, and counts what they cost. */
export class Replicator {
  /** Every arrival simulated so far. */
  customers = 0;
  /** What has been spent of the budget. */
  effort = 0;
  /** The latest whole run whose estimates may be reported. */
  private latest: Run | undefined;
  /** The run that is to replace it, and its replications so far. */
  private underWay: { readonly size: RunSize; readonly finished: readonly Tallies[] } | undefined;
  private readonly model: Model;
  private readonly measures: readonly Measure[];
  private readonly tails: Tails;
  private readonly options: StudyOptions;

  constructor(model: Model, measures: readonly Measure[], tails: Tails, options: StudyOptions) {
    this.tails = tails;
    this.model = model;
    this.measures = measures;
    this.options = options;
  }

  /** `stage` names the random streams. `effort`, a guess at the cost of one replication, only sizes the jobs. */
  run(stage: string, label: Progress["stage"], size: RunSize, effort: number, extras?: Extras): Promise<Run> {
    return this.asLatest(size, [], (finished) => this.aside(stage, label, size, effort, extras, finished));
  }

  /** Adds replications to the latest run, which was of this `stage` and has no schedule, until it has so many. */
  extend(stage: string, replications: number, extras?: Extras): Promise<Run> {
    const { size: before, effort, tallies } = this.latest as Run;
    const size = { ...before, replications };
    const each = effort / before.replications;
    return this.asLatest(size, [...tallies], (finished) =>
      this.aside(stage, "simulating", size, each, extras, finished),
    );
  }

  /** Like `run`, for a stage whose estimates are not to be reported if the study is stopped. It fills `finished`. */
  async aside(
    stage: string,
    label: Progress["stage"],
    asked: RunSize,
    effort: number,
    extras?: Extras,
    finished: Tallies[] = [],
  ): Promise<Run> {
    const { model, options } = this;
    const size = inWholePasses(model, asked);
    const total = size.replications;
    const concurrency = (): number => 2 * options.runner.concurrency;
    let done = finished.length;
    options.onProgress?.({ stage: label, done, total });
    await forEachLimited(this.pack(stage, size, done, effort, extras), concurrency, async (replications) => {
      const output = await dispatch({ type: "simulate", model, replications, discipline: options.discipline }, options);
      output.forEach((tallies, i) => {
        finished[replications[i].index] = model.kind === "network" ? withInflows(model, tallies, size.length) : tallies;
        this.customers += tallies.customers;
        this.effort += tallies.effort;
      });
      done += output.length;
      options.onProgress?.({ stage: label, done, total });
    });
    return this.pooled(size, finished);
  }

  private async asLatest(
    size: RunSize,
    finished: Tallies[],
    make: (finished: Tallies[]) => Promise<Run>,
  ): Promise<Run> {
    this.underWay = { size: inWholePasses(this.model, size), finished };
    this.latest = await make(finished);
    this.underWay = undefined;
    return this.latest;
  }

  /**
   * The run to report before the study has ended. Replications with few customers finish first, so only those before
   * the first gap in the numbers are a fair sample. They replace the latest whole run if they promise a narrower interval.
   */
  soFar(): Run | undefined {
    if (!this.underWay) return this.latest;
    const { size, finished } = this.underWay;
    let replications = 0;
    while (finished[replications]) replications++;
    if (replications < 2) return this.latest;
    const worth = ({ replications, length }: RunSize): number =>
      (replications * length) / criticalValue(this.model.run.confidence, replications) ** 2;
    const isBetter = !this.latest || worth({ ...size, replications }) > worth(this.latest.size);
    return isBetter ? this.pooled(size, finished.slice(0, replications)) : this.latest;
  }

  private pooled(size: RunSize, tallies: readonly Tallies[]): Run {
    const { model, measures, tails } = this;
    if (scheduleOf(model)) return new ScheduleRun(model, measures, tails, size, tallies);
    return tallies[0].controls
      ? new ControlledRun(model, measures, tails, size, tallies)
      : new Run(measures, tails, size, tallies);
  }

  private pack(
    stage: string,
    { replications, length, warmup }: RunSize,
    first: number,
    effort: number,
    extras?: Extras,
  ): Replication[][] {
    const { seed } = this.model.run;
    const perJob = Math.min(
      replications,
      Math.max(1, Math.ceil(WORTHWHILE_EFFORT / Math.max(1, effort, intervalTallies(this.model)))),
    );
    const jobs: Replication[][] = [];
    for (let index = first; index < replications; index++) {
      if ((index - first) % perJob === 0) jobs.push([]);
      jobs[jobs.length - 1].push({ seed, stage, index, warmup, length, ...extras });
    }
    return jobs;
  }
}
