/** Small results to draw, made in this thread. */
import type { FindResult, Result, SweepResult } from "../../../src/result.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { runFind } from "../../../src/study/find/index.js";
import { simulateStudy, solveStudy } from "../../../src/study/index.js";
import { runSweep } from "../../../src/study/sweep/index.js";
import { openDesign } from "../../../src/traces/open-design.js";
import { inlineRunner } from "../../../src/workers/inline.js";

const options = { runner: inlineRunner() };

/** M/D/1 in slots, whose mean delay is 2 + 2 rate / (1 - 2 rate). */
export const SLOTTED = {
  parameters: { rate: 0.3 },
  arrivals: { count: { dist: "poisson", mean: "rate" } },
  server: { time: 2 },
  run: { length: 2000, warmup: 200 },
};

/** M/M/1 at load 0.5: P(wait > x) = 0.5 exp(-x / 2). */
export const MM1 = {
  model: "event",
  unit: "ms",
  arrivals: { process: "poisson", rate: 0.5 },
  server: { time: { dist: "exponential", mean: 1 } },
  distributions: ["wait"],
};

export function simulated(scenario: object): Promise<Result> {
  return simulateStudy(checkScenario(scenario), options);
}

export function solved(scenario: object): Promise<Result> {
  return solveStudy(checkScenario(scenario), options);
}

export async function swept(scenario: object, study = solveStudy): Promise<SweepResult> {
  return runSweep(await openDesign(scenario, ".", {}), study, options);
}

export async function found(scenario: object): Promise<FindResult> {
  return runFind(await openDesign(scenario, ".", { finding: true }), options);
}
