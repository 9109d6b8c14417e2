/** Evaluates a candidate of a search in stages, and stops as soon as its feasibility and objective are known. */
import type { Job, JobOutcome, JobRunner } from "../../jobs.js";
import type { Point, Result } from "../../result.js";
import type { Model, RunSettings } from "../../scenario/model/model.js";
import { simulateStudy } from "../simulate.js";
import { solveStudy } from "../solve.js";
import type { Study } from "../sweep/point.js";
import { needsSimulation } from "./feasibility.js";

/** Enough to rule out a candidate that is far off. Nearly unstable ones would otherwise take most of the time. */
export const SCREENING_PRECISION = 0.1;

/**
 * Solves the model. If exact values and bounds are not enough, it simulates to a low precision, and then to the full
 * precision unless the candidate is already infeasible.
 */
export function stagedStudy(judged: (result: Result) => Point): Study {
  return async (model, given) => {
    const options = { ...given, runner: cachingRunner(given.runner) };
    const solved = await solveStudy(model, options);
    if (!needsSimulation(judged(solved))) return solved;
    if (model.run.length === undefined && model.run.precision < SCREENING_PRECISION) {
      const rough = await simulateStudy(withRun(model, { precision: SCREENING_PRECISION }), options);
      if (judged(rough).feasible === false) return rough;
    }
    return simulateStudy(model, options);
  };
}

export function withRun(model: Model, changes: Partial<RunSettings>): Model {
  const { scenario, run } = model;
  return {
    ...model,
    run: { ...run, ...changes },
    scenario: { ...scenario, run: { ...(scenario.run as object), ...changes } },
  };
}

/** Runs each job only once. The stages of one candidate share their solution and their pilot runs. */
function cachingRunner(runner: JobRunner): JobRunner {
  const outcomes = new Map<string, Promise<JobOutcome>>();
  return runningBy(runner, <J extends Job>(job: J, signal?: AbortSignal) => {
    if (job.type !== "solve" && job.type !== "simulate") return runner.run(job, signal);
    const key = JSON.stringify({ ...job, model: undefined });
    if (!outcomes.has(key)) outcomes.set(key, runner.run(job, signal));
    return outcomes.get(key) as Promise<JobOutcome<J>>;
  });
}

/** `runner` with another `run`. */
export function runningBy(runner: JobRunner, run: JobRunner["run"]): JobRunner {
  return {
    get concurrency() {
      return runner.concurrency;
    },
    close: () => runner.close(),
    run,
  };
}
