/** How the plans of a search are solved or simulated, and for how long. */
import type { Job, JobOutcome, JobRunner, SolveJob } from "../../../jobs.js";
import type { Point, RunSummary } from "../../../result.js";
import { LIMITS } from "../../../scenario/limits.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import type { Model, RunSettings } from "../../../scenario/model/model.js";
import { noAnswers } from "../../result/analytic-side.js";
import { simulateStudy } from "../../simulate.js";
import { solveStudy } from "../../solve.js";
import type { Study } from "../../sweep/point.js";
import { runningBy, withRun } from "../staged-study.js";

/** A search makes dozens of runs, most of them short, so the longest gets only this share of `run.budget`. */
const CHECK_SHARE_OF_BUDGET = 0.125;

/** The pilot may be barely long enough to be reliable, and other plans may need more. */
const LEAST_FACTOR = 4;

/** No approximation judges a plan, so none is computed. */
const EXACT_ONLY = { exactOnly: true };

type RunSize = Pick<RunSettings, "length" | "replications">;

export function solvingOnly(measures: readonly Measure[]): Study {
  return (model, options) =>
    solveStudy(narrowed(model, measures), { ...options, runner: searchRunner(options.runner, EXACT_ONLY) });
}

/** For the hundreds of steady states that only give a search its start. With classes, each could take many seconds. */
export const solvingForStart: Study = (model, options) => {
  const brief = "classes" in model && model.classes !== undefined;
  return solveStudy(model, { ...options, onProgress: undefined, runner: searchRunner(options.runner, { brief }) });
};

/**
 * All runs of a search share a seed that is not the scenario's, which is kept for the check. The means stay, since they
 * tell whether a run is reliable. `solves` says whether exact values are worth asking for.
 */
export function simulatingOnly(measures: readonly Measure[], run: Partial<RunSettings>, solves: boolean): Study {
  return (model, options) => {
    const kept = model.measures.filter((own) => own.type === "mean" || measures.some(({ name }) => name === own.name));
    return simulateStudy(withRun(narrowed(model, kept), { ...run, seed: -1 - model.run.seed }), {
      ...options,
      runner: searchRunner(options.runner, solves && EXACT_ONLY),
    });
  };
}

/** How many times as long as the `pilot` a run must be to reach `run.precision` in every interval, within the budget. */
export function checkFactor({ run, intervals = [] }: Point, { length, precision, budget }: RunSettings): number {
  if (!run || run.exactReplay || length !== undefined) return 1;
  const needed = intervals
    .flatMap(({ targets = [] }) => targets)
    .filter(({ margin }) => margin.source === "simulation")
    .map(({ left, right, margin: { low, high } }) => {
      const scale = Math.max(Math.abs(left ?? 0), Math.abs(right ?? 0));
      return (((high ?? Infinity) - (low ?? -Infinity)) / (2 * precision * scale)) ** 2 || 0;
    })
    .reduce((most, factor) => Math.max(most, factor), LEAST_FACTOR);
  return Math.max(1, Math.min(needed, (CHECK_SHARE_OF_BUDGET * budget) / (run.visits ?? run.customers)));
}

/** A replay has no length, and gets more replications. */
export function scaled({ length, replications, exactReplay }: RunSummary, factor: number): RunSize {
  if (exactReplay) return {};
  if (length === 0) return { replications: Math.min(LIMITS.replications, Math.ceil(replications * factor)) };
  return { length: length * Math.round(factor) };
}

function narrowed(model: Model, measures: readonly Measure[]): Model {
  return { ...model, measures, distributions: [], expectations: [] };
}

/** `solves` is added to each job for the solver. If it is false, nothing is solved at all. */
function searchRunner(runner: JobRunner, solves: Pick<SolveJob, "exactOnly" | "brief"> | false): JobRunner {
  return runningBy(runner, async <J extends Job>(job: J, signal?: AbortSignal) => {
    if (job.type !== "solve") return runner.run(job, signal);
    if (solves) return runner.run({ ...job, ...solves }, signal);
    return { status: "done", output: noAnswers(job.model.measures, "it was not solved") } as JobOutcome<J>;
  });
}
