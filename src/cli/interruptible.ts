/** Runs the work of a long command with a job runner, a progress bar and a handler for Ctrl-C. */
import { setMaxListeners } from "node:events";
import { Interrupted } from "../study/errors.js";
import type { StudyOptions } from "../study/options.js";
import { withRunner } from "../workers/choose.js";
import { EXIT } from "./exit.js";
import { type RunnerFlags, redisUrl } from "./flags.js";
import { progressBar } from "./progress.js";
import { note } from "./terminal.js";

/** After Ctrl-C it gives what `work` had finished, and sets the exit code. `points` names what the bar counts. */
export async function runInterruptibly<T>(
  { workers, redis }: RunnerFlags,
  work: (options: StudyOptions) => Promise<T>,
  points?: string,
): Promise<T> {
  const controller = new AbortController();
  const { signal } = controller;
  const interrupt = (): void => controller.abort();
  setMaxListeners(0, signal);
  // Not `once`, and never removed: npm passes on a Ctrl-C that the terminal has already delivered.
  process.on("SIGINT", interrupt);
  const bar = progressBar(points);
  try {
    const choice = { workers, redis: redis === undefined ? undefined : redisUrl(redis), signal, onNotice: note };
    return await withRunner(choice, (runner, signal) => work({ runner, signal, onProgress: bar?.update }));
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    process.exitCode = EXIT.interrupted;
    return error.result;
  } finally {
    bar?.close();
  }
}
