import { setImmediate as nextTurn } from "node:timers/promises";
import { solveModel } from "../../src/analytic/index.js";
import type { JobRunner } from "../../src/jobs.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";
import { inlineRunner } from "../../src/workers/inline.js";

/** A runner that always runs the newest of its waiting jobs first. `overtaken` counts the jobs that ended out of turn. */
export function newestFirstRunner(concurrency: number): JobRunner & { overtaken: number } {
  const inline = inlineRunner();
  const waiting: (() => Promise<void>)[] = [];
  let working = false;

  async function work(): Promise<void> {
    working = true;
    // A study submits all the jobs that it may have under way within one turn of the event loop.
    await nextTurn();
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (waiting.length > 0) runner.overtaken++;
      await next();
    }
    working = false;
  }

  const runner: JobRunner & { overtaken: number } = {
    ...inline,
    concurrency,
    overtaken: 0,
    run: (job, signal) =>
      new Promise((resolve, reject) => {
        // The copy is what a thread would get.
        waiting.push(() => inline.run(structuredClone(job), signal).then(resolve, reject));
        if (!working) work();
      }),
  };
  return runner;
}

/** Runs jobs in the calling thread, and gives the solvers only so many operations, which keeps large chains out. */
export function limitedRunner(operations) {
  const inline = inlineRunner();
  const solved = (model) => ({ status: "done", output: solveModel(model, new WorkLimit(operations)) });
  return { ...inline, run: async (job) => (job.type === "solve" ? solved(job.model) : inline.run(job)) };
}
