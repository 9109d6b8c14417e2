/** Hands jobs to a runner: their errors, their cancellation, and how many are under way at once. */
import type { Answers } from "../analytic/solver.js";
import type { Job, JobOutputs } from "../jobs.js";
import { ScenarioError } from "../scenario/error.js";
import type { Model } from "../scenario/model/model.js";
import { Unstable } from "./errors.js";
import type { StudyOptions } from "./options.js";
import { noAnswers } from "./result/analytic-side.js";

/** Runs a job, and turns a failure that came back as data into its error again. */
export async function dispatch<J extends Job>(job: J, options: StudyOptions): Promise<JobOutputs[J["type"]]> {
  options.signal?.throwIfAborted();
  const outcome = await options.runner.run(job, options.signal);
  if (outcome.status === "bad-input") throw new ScenarioError(outcome.problems);
  if (outcome.status === "overflow") throw new Unstable(outcome.message, null, job.model.warnings);
  return outcome.output;
}

/** The solvers' answers; none, with the reason, if they ran out of memory. */
export async function dispatchSolve(model: Model, options: StudyOptions): Promise<Answers> {
  try {
    return await dispatch({ type: "solve", model }, options);
  } catch (error) {
    if (error instanceof Unstable) return noAnswers(model.measures, error.message);
    throw error;
  }
}

/** Runs `work` with a signal of its own, so that its failure also stops the jobs that it left under way. */
export async function withOwnSignal<T>(options: StudyOptions, work: (options: StudyOptions) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(options.signal?.reason);
  if (options.signal?.aborted) abort();
  options.signal?.addEventListener("abort", abort);
  try {
    return await work({ ...options, signal: controller.signal });
  } catch (error) {
    controller.abort();
    throw error;
  } finally {
    options.signal?.removeEventListener("abort", abort);
  }
}

/** Milliseconds between checks of whether the limit has risen. */
const POLL_INTERVAL = 500;

/**
 * Calls `task` on every item, at most `limit` at a time, and starts no more once one has failed.
 * A limit that is a function may change on the way, as workers come and go.
 */
export function forEachLimited<T>(
  items: readonly T[],
  limit: number | (() => number),
  task: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const most = typeof limit === "number" ? () => limit : limit;
  let next = 0;
  let running = 0;
  let timer: ReturnType<typeof setInterval>;
  return new Promise<void>((resolve, reject) => {
    const start = async (index: number): Promise<void> => {
      running++;
      try {
        await task(items[index], index);
        running--;
        fill();
      } catch (error) {
        next = items.length;
        reject(error);
      }
    };
    const fill = (): void => {
      while (next < items.length && running < most()) start(next++);
      if (running === 0) resolve();
    };
    timer = setInterval(fill, POLL_INTERVAL);
    fill();
  }).finally(() => clearInterval(timer));
}
