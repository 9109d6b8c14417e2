import type { JobRunner } from "../jobs.js";
import { ScenarioError } from "../scenario/error.js";
import { allowListeners } from "./platform.js";
import { withPool } from "./pool.js";

interface RunnerChoice {
  readonly workers?: number;
  /** The URL of a Redis server, whose workers take the place of the local threads. */
  readonly redis?: string;
  readonly discipline?: string;
  readonly signal?: AbortSignal;
  /** Called with the reason why a run over Redis is waiting. */
  readonly onNotice: (message: string) => void;
}

/** `work` must use the signal that it is handed, which also aborts if the runner is lost. */
export type Work<T> = (runner: JobRunner, signal: AbortSignal | undefined) => Promise<T>;

/** Hands `work` a runner, and leaves nothing running however it ends. BullMQ is loaded only if it is asked for. */
export async function withRunner<T>(choice: RunnerChoice, work: Work<T>): Promise<T> {
  const { workers, redis, discipline, signal, onNotice } = choice;
  allowListeners(signal);
  if (redis === undefined) return withPool(workers, (runner) => work(runner, signal));
  if (discipline !== undefined) {
    const cause = "cannot be used with redis, since workers never load a module that a job names";
    throw new ScenarioError([{ key: "discipline", cause, remedy: "Leave out one of the two." }]);
  }
  if (workers !== undefined) onNotice("Over Redis, each slotq worker sets its own number of threads.");
  const { withRedis } = await import("./redis/runner.js");
  return withRedis(redis, { signal, onNotice }, work);
}
