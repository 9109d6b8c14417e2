import type { FindResult, MeasureResult, Result, SweepResult } from "../../src/result.js";
import { Design } from "../../src/scenario/index.js";
import { OWN_STEADY_STATE } from "../../src/scenario/model/schedule.js";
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

export const MEANINGLESS: MeasureResult = {
  simulation: null,
  analytic: null,
  approximations: [],
  reason: "nobody arrives",
  verdict: "unchecked",
};

/** Simulated to ±0.1 and solved, with a steady-state answer that is 1 too high. */
export function measureOf(value: number, verdict: MeasureResult["verdict"] = "agrees"): MeasureResult {
  return {
    simulation: { estimate: value, low: value - 0.1, high: value + 0.1 },
    analytic: { value, kind: "exact", method: "forward equations" },
    approximations: [{ value: value + 1, kind: "approximation", method: OWN_STEADY_STATE }],
    verdict,
  };
}

/** One pass in half hours from 08:00, with a rate of 60/h, 120/h and so on. Its measures are all named. */
export function dayOf(measures: readonly Result["measures"][], parts: Partial<Result> = {}): Result {
  const names = Object.keys(measures[0]);
  const intervals = measures.map((own, index) => ({
    label: new Date((16 + index) * 1800e3).toISOString().slice(11, 16),
    from: 30 * index,
    to: 30 * (index + 1),
    parameters: { rate: index + 1 },
    measures: own,
  }));
  return resultOf(Object.fromEntries(names.map((name) => [name, AGREES])), {
    scenario: { model: "event", unit: "min", schedule: { step: "30min", start: "08:00" } },
    parameterUnits: { rate: { unit: "/h", size: 1 / 60 } },
    run: { seed: 1, replications: 32, length: 50, warmup: 0, customers: 32000 },
    named: names,
    intervals,
    ...parts,
  });
}
