import type { FindResult, MeasureResult, Result, SweepResult } from "../../src/result.js";
import { Design } from "../../src/scenario/index.js";
import { runFind } from "../../src/study/find/index.js";
import { simulateStudy, solveStudy } from "../../src/study/index.js";
import { runSweep } from "../../src/study/sweep/index.js";
import { inlineRunner } from "../../src/workers/inline.js";

export const solveSweep = (scenario: object): Promise<SweepResult> =>
  runSweep(new Design(scenario), solveStudy, { runner: inlineRunner() });

export const simulateSweep = (scenario: object): Promise<SweepResult> =>
  runSweep(new Design(scenario), simulateStudy, { runner: inlineRunner() });

export const search = (scenario: object): Promise<FindResult> =>
  runFind(new Design(scenario, { finding: true }), { runner: inlineRunner() });

const simulation = { estimate: 2, low: 1.9, high: 2.1 };

export const AGREES: MeasureResult = {
  simulation,
  analytic: { value: 2, kind: "exact", method: "closed form" },
  approximations: [],
  verdict: "agrees",
};
export const UNCHECKED: MeasureResult = { ...AGREES, analytic: null, reason: "no solver", verdict: "unchecked" };
export const INCONCLUSIVE: MeasureResult = { ...AGREES, reason: "too wide", verdict: "inconclusive" };

export function unreliable(measure: MeasureResult): MeasureResult {
  return {
    ...measure,
    simulation: { ...simulation, reliable: false },
    reason: [measure.reason, "the run is too short"].filter(Boolean).join("; "),
    verdict: measure.analytic ? "inconclusive" : "unchecked",
  };
}

/** As the first release saved it, without `named` and `complete`. */
export function resultOf(measures: Result["measures"], parts: Partial<Result> = {}): Result {
  const verdicts = Object.values(measures).map(({ verdict }) => verdict);
  return {
    format: 1,
    version: "0",
    scenario: { model: "event" },
    load: 0.5,
    stable: true,
    run: { seed: 1, replications: 32, length: 1000, warmup: 100, customers: 32000 },
    measures,
    checks: {},
    distributions: {},
    verdict: (["disagrees", "agrees", "inconclusive"] as const).find((it) => verdicts.includes(it)) ?? "unchecked",
    warnings: [],
    ...parts,
  };
}

/** A sweep of `x` over 1, 2, and so on. */
export function sweepOf(results: readonly Result[]): SweepResult {
  const points = results.map((result, index) => ({ ...result, variant: null, parameters: { x: index + 1 } }));
  return { format: 1, version: "0", scenario: {}, points, swept: ["x"], verdict: results[0].verdict, warnings: [] };
}
