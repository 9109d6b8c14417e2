/** One reference case, on both sides. */
import type { MeasureResult } from "../../result.js";
import { checkScenario } from "../../scenario/index.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Model } from "../../scenario/model/model.js";
import type { CaseOutcome, MeasureOutcome } from "../../validation-result.js";
import type { StudyOptions } from "../options.js";
import { simulateAndTest } from "../simulate.js";
import { solveStudy } from "../solve.js";
import type { ReferenceCase } from "./cases.js";

/** Each replaces the case's own setting. */
export interface CaseSettings {
  readonly budget?: number;
  readonly seed?: number;
}

/** The budget of a case that sets none: a tenth of the usual one, since there are hundreds of cases. */
const CASE_BUDGET = 2e7;

const SOLVER_ONLY = new Set(["capacity", "lineCorrelation"]);

interface ExpectedValue {
  readonly measure: string;
  readonly expected: number;
  readonly tolerance: number;
  readonly bindsSolver: boolean;
  readonly bindsSimulator: boolean;
}

/** Whatever goes wrong in a case is its failure; only an interruption is thrown. */
export async function runCase(
  reference: ReferenceCase,
  settings: CaseSettings,
  options: StudyOptions,
): Promise<CaseOutcome> {
  const { id, origin } = reference;
  try {
    const { measures, reason } = await judge(reference, modelOf(reference, settings), options);
    const failed = reason !== undefined || measures.some(({ verdict }) => verdict === "failed");
    return { id, origin, verdict: failed ? "failed" : "passed", reason, measures };
  } catch (error) {
    if (options.signal?.aborted) throw error;
    return { id, origin, verdict: "failed", reason: (error as Error).message, measures: [] };
  }
}

/** The case's values become the scenario's `expect`, so their measures are checked, computed and spelt canonically. */
function modelOf({ scenario, expect }: ReferenceCase, { budget, seed }: CaseSettings): Model {
  const run = { budget: CASE_BUDGET, ...(scenario.run as object) };
  return checkScenario({
    ...scenario,
    expect,
    run: { ...run, ...(budget !== undefined && { budget }), ...(seed !== undefined && { seed }) },
  });
}

async function judge(
  reference: ReferenceCase,
  expecting: Model,
  options: StudyOptions,
): Promise<Pick<CaseOutcome, "measures" | "reason">> {
  const targets = targetsOf(reference, expecting);
  const model = { ...expecting, expectations: [] };
  const hypotheses = targets
    .filter(({ bindsSimulator }) => bindsSimulator)
    .map(({ measure, expected, tolerance }) => ({ measure, low: expected - tolerance, high: expected + tolerance }));
  const { result, rejected } =
    hypotheses.length > 0
      ? await simulateAndTest(model, hypotheses, options)
      : { result: await solveStudy(model, options), rejected: [] as string[] };
  const measures = targets.map((target) =>
    outcomeOf(target, result.measures[target.measure], rejected.includes(target.measure)),
  );
  const failed = new Set(measures.filter(({ verdict }) => verdict === "failed").map(({ measure }) => measure));
  const disputed = Object.keys(result.measures).filter(
    (name) => result.measures[name].verdict === "disagrees" && !failed.has(name),
  );
  return { measures, reason: disputed.length > 0 ? `the two sides disagree on ${disputed.join(", ")}` : undefined };
}

function targetsOf({ tolerance = 0, absolute = 0, analytic = true }: ReferenceCase, model: Model): ExpectedValue[] {
  const solverOnly = new Set(model.measures.filter(isSolverOnly).map(({ name }) => name));
  return model.expectations.map(({ measure, estimate }) => ({
    measure,
    expected: estimate,
    tolerance: Math.max(absolute, tolerance * Math.abs(estimate)),
    bindsSolver: analytic || solverOnly.has(measure),
    bindsSimulator: !solverOnly.has(measure),
  }));
}

function isSolverOnly(measure: Measure): boolean {
  return measure.type === "scalar" && SOLVER_ONLY.has(measure.scalar.name);
}

function outcomeOf(target: ExpectedValue, found: MeasureResult, rejected: boolean): MeasureOutcome {
  const { measure, expected, tolerance } = target;
  const faults = [
    target.bindsSolver && solverFault(target, found),
    target.bindsSimulator && !found.simulation && "the simulation gives no value",
    rejected && "the simulation contradicts it",
  ].filter((fault) => typeof fault === "string");
  const reason = faults.join("; ") + (found.reason === undefined ? "" : ` (${found.reason})`);
  return {
    measure,
    expected,
    tolerance,
    solved: found.analytic,
    simulated: found.simulation,
    ...(faults.length > 0 ? { verdict: "failed", reason } : { verdict: "passed" }),
  };
}

function solverFault({ expected, tolerance }: ExpectedValue, { analytic }: MeasureResult): string | undefined {
  if (!analytic) return "the solver gives no value";
  const miss = Math.abs(analytic.value - expected);
  return miss <= tolerance ? undefined : `the solver's ${analytic.kind} value is off by ${miss.toPrecision(2)}`;
}
