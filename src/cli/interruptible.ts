/** Runs the work of a long command with a job runner, a progress bar and a handler for Ctrl-C. */
import { Interrupted } from "../study/errors.js";
import type { StudyOptions } from "../study/options.js";
import { withTimeLimit } from "../study/unfinished/stopping.js";
import { withRunner } from "../workers/choose.js";
import { EXIT } from "./exit.js";
import { type RunnerFlags, redisUrl } from "./flags.js";
import { type PointWords, progressDisplay } from "./progress.js";
import { note } from "./terminal.js";

/** After Ctrl-C it gives what `work` had finished, and sets the exit code. The time limit counts from Node's start. */
export async function runInterruptibly<T>(
  { workers, redis, maxTime }: RunnerFlags,
  work: (options: StudyOptions) => Promise<T>,
  points?: PointWords,
): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  // Not `once`, and never removed: npm passes on a Ctrl-C that the terminal has already delivered.
  process.on("SIGINT", interrupt);
  const display = progressDisplay(points);
  try {
    const choice = { workers, redis: redis === undefined ? undefined : redisUrl(redis), onNotice: note };
    return await withTimeLimit(maxTime, 0, controller.signal, (signal) =>
      withRunner({ ...choice, signal }, (runner, signal) => work({ runner, signal, onProgress: display.update })),
    );
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    process.exitCode = EXIT.interrupted;
    return error.result;
  } finally {
    display.close();
  }
}
