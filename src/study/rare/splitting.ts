/** Plans and runs the splitting for `run.rare`. The plan depends on the scenario and the seed alone. */
import type { Progress, SplittingSummary } from "../../result.js";
import { ScenarioError } from "../../scenario/error.js";
import type { Model } from "../../scenario/model/model.js";
import type { SplitTallies, SplittingPlan } from "../../simulation/splitting/tallies.js";
import { type SplittableModel, type SplittingTarget, targetOf } from "../../simulation/splitting/target.js";
import { levelCount } from "../../simulation/splitting/thresholds.js";
import { criticalValue, type Estimator, relativeSamplingError } from "../../statistics/estimator.js";
import { dispatch, forEachLimited } from "../dispatch.js";
import type { StudyOptions } from "../options.js";
import type { RunSize } from "../run-sample.js";
import { excursionsOf, splitEstimator, sumOverReplications } from "./estimator.js";

const PILOT_SHARE_OF_BUDGET = 0.25;
/** The effective excursions to the rare event that a run aims at, whatever the precision. */
const TRUSTED_EXCURSIONS = 2000;
const SAFETY_FACTOR = 1.5;
/** The least effort of one replication, in steps of the kernel. */
const LEAST_EFFORT = 1000;

/** The replications of splitting for the measure that `run.rare` names. */
export interface RareRun {
  readonly measure: string;
  readonly plan: SplittingPlan;
  /** Empty if the pilot never reached the event. */
  readonly tallies: readonly SplitTallies[];
  readonly estimator: Estimator | undefined;
}

export function splittingSummary({ measure, plan, tallies }: RareRun): SplittingSummary {
  const [steps, excursions] = [sumOverReplications(tallies, "effort"), excursionsOf(tallies)].map(Math.round);
  return { measure, levels: levelCount(plan.thresholds), steps, excursions };
}

/** Undefined without `run.rare`. Throws if splitting cannot estimate what that names. */
export function splittingFor(model: Model, options: StudyOptions): Splitting | undefined {
  const measure = model.measures.find(({ name }) => name === model.run.rare);
  if (!measure) return undefined;
  const target = targetOf(model, measure);
  if (typeof target !== "string") return new Splitting(model as SplittableModel, measure.name, target, options);
  const cause = `${measure.name} cannot be estimated by splitting here: ${target}`;
  throw new ScenarioError([{ key: "run.rare", cause, remedy: "Name it in measures instead, or use slotq solve." }]);
}

export class Splitting {
  /** Every arrival simulated so far, in any copy. */
  customers = 0;
  private effort = 0;
  private readonly model: SplittableModel;
  private readonly measure: string;
  private readonly target: SplittingTarget;
  private readonly options: StudyOptions;

  constructor(model: SplittableModel, measure: string, target: SplittingTarget, options: StudyOptions) {
    this.model = model;
    this.measure = measure;
    this.target = target;
    this.options = options;
  }

  /** Splits until the precision or the budget is reached. `size` is that of the ordinary run, for its warm-up. */
  async estimate(size: RunSize): Promise<RareRun> {
    const { model, target, options, measure } = this;
    const { seed, budget } = model.run;
    const effort = PILOT_SHARE_OF_BUDGET * budget;
    const replication = { seed, stage: "splitting-pilot", index: 0, warmup: size.warmup, effort };
    options.onProgress?.({ stage: "pilot", done: 0, total: 1 });
    const { plan, tallies, effortPerExcursion } = await dispatch(
      { type: "splitting-pilot", model, target, replication },
      options,
    );
    this.charge(tallies);
    let run: RareRun = { measure, plan, tallies: [], estimator: undefined };
    if (effortPerExcursion === Infinity) return run;
    run = await this.run("splitting", "splitting", run, size, this.effortAt(effortPerExcursion));
    // The pilot estimates the cost of an excursion only roughly, so the run may fall short. It is then replaced rather
    // than extended, which keeps the estimate independent of the data that chose its length.
    for (let attempt = 2; this.fallsShort(run); attempt++) {
      const spent = sumOverReplications(run.tallies, "effort");
      const wanted = Math.max(2 * spent, this.effortAt(spent / excursionsOf(run.tallies)));
      if (budget - this.effort < 2 * spent) break;
      run = await this.run(`splitting-${attempt}`, "splitting", run, size, Math.min(wanted, budget - this.effort));
    }
    return run;
  }

  /** A run with new random numbers, `factor` times as long as `first`, outside the budget. */
  repeat(first: RareRun, size: RunSize, factor: number): Promise<RareRun> {
    return this.run(
      "splitting-confirmation",
      "confirming",
      first,
      size,
      factor * sumOverReplications(first.tallies, "effort"),
    );
  }

  /** With a fixed `run.length`, no precision is required. */
  private get precision(): number {
    return this.model.run.length === undefined ? this.model.run.precision : Infinity;
  }

  private effortAt(effortPerExcursion: number): number {
    const { confidence, budget } = this.model.run;
    const excursions = SAFETY_FACTOR * (criticalValue(confidence, 32) / this.precision) ** 2;
    return Math.min(budget - this.effort, effortPerExcursion * Math.max(TRUSTED_EXCURSIONS, excursions));
  }

  private fallsShort({ estimator, tallies }: RareRun): boolean {
    if (!estimator || estimator.sparse || excursionsOf(tallies) < TRUSTED_EXCURSIONS / 2) return true;
    return relativeSamplingError(estimator, this.model.run.confidence) > this.precision;
  }

  private async run(
    stage: string,
    label: Progress["stage"],
    basis: RareRun,
    { replications, warmup }: RunSize,
    effortInAll: number,
  ): Promise<RareRun> {
    const { model, target, options } = this;
    const effort = Math.max(LEAST_EFFORT, effortInAll / replications);
    const all = Array.from({ length: replications }, (_, index) => ({
      seed: model.run.seed,
      stage,
      index,
      warmup,
      effort,
    }));
    const tallies: SplitTallies[] = [];
    const concurrency = (): number => 2 * options.runner.concurrency;
    let done = 0;
    options.onProgress?.({ stage: label, done, total: replications });
    await forEachLimited(all, concurrency, async (replication, index) => {
      tallies[index] = await dispatch({ type: "split", model, target, plan: basis.plan, replication }, options);
      options.onProgress?.({ stage: label, done: ++done, total: replications });
    });
    for (const tally of tallies) this.charge(tally);
    return { ...basis, tallies, estimator: splitEstimator(tallies) };
  }

  private charge({ effort, customers }: SplitTallies): void {
    this.effort += effort;
    this.customers += customers;
  }
}
