/** Carries out one job. Each side's code is loaded by the first job that needs it. */
import type { Job, JobOutcome, JobOutputs, SimulateJob } from "../jobs.js";
import { ScenarioError } from "../scenario/error.js";
import { Overflow } from "../simulation/tallies.js";
import { loadDiscipline } from "./discipline.js";

export async function perform<J extends Job>(job: J): Promise<JobOutcome<J>> {
  try {
    return { status: "done", output: (await outputOf(job)) as JobOutputs[J["type"]] };
  } catch (error) {
    if (error instanceof ScenarioError) return { status: "bad-input", problems: error.problems };
    if (error instanceof Overflow) return { status: "overflow", message: error.message };
    throw error;
  }
}

async function outputOf(job: Job): Promise<JobOutputs[Job["type"]]> {
  switch (job.type) {
    case "simulate":
      return simulate(job);
    case "solve":
      return (await import("../analytic/index.js")).solveModel(job.model, undefined, job);
    case "splitting-pilot":
      return (await import("../simulation/splitting/index.js")).splittingPilot(job.model, job.target, job.replication);
    case "split":
      return (await import("../simulation/splitting/index.js")).split(job.model, job.target, job.plan, job.replication);
  }
}

async function simulate({ model, replications, discipline }: SimulateJob): Promise<JobOutputs["simulate"]> {
  const { replicate } = await import("../simulation/index.js");
  const customQueue = discipline === undefined ? undefined : await loadDiscipline(discipline);
  return replications.map((replication) => replicate(model, replication, { customQueue }));
}
