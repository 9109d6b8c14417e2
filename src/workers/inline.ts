import type { JobRunner } from "../jobs.js";
import { perform } from "./perform.js";
import { nextTurn } from "./platform.js";

/** Runs jobs in the calling thread. Nothing has to start, but an abort takes effect only between jobs. */
export function inlineRunner(): JobRunner {
  return {
    concurrency: 1,
    async run(job, signal) {
      await nextTurn();
      signal?.throwIfAborted();
      return perform(job);
    },
    async close() {},
  };
}
