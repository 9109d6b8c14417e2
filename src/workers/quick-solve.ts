/** Solves a small model in the calling thread, since starting another takes a hundred times as long. */

import type { Answers } from "../analytic/solver.js";
import type { JobOutcome, SolveJob } from "../jobs.js";
import { ScenarioError } from "../scenario/error.js";
import type { Model } from "../scenario/model/model.js";
import { nextTurn, spareHeap } from "./platform.js";

/** The milliseconds for which one study may occupy the calling thread in all. A long sweep then goes to threads. */
const MOST_TIME = 200;
/** The cheap answers have a small work limit of their own, so this matters only on a very busy machine. */
const MOST_TIME_FOR_CHEAP = 800;
/** With fewer bytes of heap to spare, even a small solve could end the process, where in a thread it gives a reason. */
const LEAST_HEAP = 2 ** 28;

export class QuickSolver {
  private spent = 0;

  /** Undefined if the job must go to a thread. It then starts afresh there, so the figures are the same either way. */
  async attempt(job: SolveJob): Promise<JobOutcome<SolveJob> | undefined> {
    if (this.spent >= MOST_TIME || !hasHeap()) return undefined;
    const { solveIfSmall } = await import("../analytic/index.js");
    // A loop of small solves must let the caller's timers and signals through.
    await nextTurn();
    if (this.spent >= MOST_TIME) return undefined;
    const start = performance.now();
    try {
      // With copies in and out, as a thread has, the solver shares no cached value with the caller.
      const answers = solveIfSmall(structuredClone(job.model), job, () => performance.now() - start > MOST_TIME);
      return answers && { status: "done", output: structuredClone(answers) };
    } catch (error) {
      if (error instanceof ScenarioError) return { status: "bad-input", problems: error.problems };
      throw error;
    } finally {
      this.spent += performance.now() - start;
    }
  }
}

/** See `JobRunner.cheapAnswers`. */
export async function cheapAnswers(model: Model): Promise<Answers | undefined> {
  if (!hasHeap()) return undefined;
  const { solveCheapPart } = await import("../analytic/index.js");
  const start = performance.now();
  return solveCheapPart(structuredClone(model), () => performance.now() - start > MOST_TIME_FOR_CHEAP);
}

function hasHeap(): boolean {
  return spareHeap() >= LEAST_HEAP;
}
