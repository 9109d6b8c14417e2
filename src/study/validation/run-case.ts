/** One reference case, on both sides. */
import type { MeasureResult } from "../../result.js";
import { checkScenario } from "../../scenario/index.js";
import type { Measure } from "../../scenario/measures/measure.js";
import { isNeverObserved } from "../../scenario/measures/work-selector.js";
import type { Model } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";
import type { CaseOutcome, MeasureOutcome } from "../../validation-result.js";
import type { Hypothesis } from "../confirmation.js";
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

interface ExpectedValue extends Hypothesis {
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
function modelOf({ scenario, expect, intervals = [] }: ReferenceCase, { budget, seed }: CaseSettings): Model {
  const run = { budget: CASE_BUDGET, ...(scenario.run as object) };
  return checkScenario({
    ...scenario,
    expect: Object.assign({}, ...intervals, expect),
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
  const hypotheses = targets.filter(({ bindsSimulator }) => bindsSimulator);
  const { result, rejected } =
    hypotheses.length > 0
      ? await simulateAndTest(model, hypotheses, options)
      : { result: await solveStudy(model, options), rejected: [] as Hypothesis[] };
  const found = [{ measures: result.measures, label: undefined }, ...(result.intervals ?? [])];
  const measures = targets.map((target) => {
    const { measures, label } = found[1 + (target.interval ?? -1)];
    return outcomeOf(placed(target.measure, label), target, measures[target.measure], rejected.includes(target));
  });
  const failed = new Set(measures.filter(({ verdict }) => verdict === "failed").map(({ measure }) => measure));
  const disputed = found
    .flatMap(({ measures, label }) =>
      Object.keys(measures).flatMap((name) => (measures[name].verdict === "disagrees" ? placed(name, label) : [])),
    )
    .filter((name) => !failed.has(name));
  return { measures, reason: disputed.length > 0 ? `the two sides disagree on ${disputed.join(", ")}` : undefined };
}

function placed(measure: string, label: string | undefined): string {
  return label === undefined ? measure : `${measure} at ${label}`;
}

function targetsOf(reference: ReferenceCase, model: Model): ExpectedValue[] {
  const { expect, intervals = [], tolerance = 0, absolute = 0, analytic = true } = reference;
  const count = scheduleOf(model)?.labels.length ?? 0;
  if (intervals.length > 0 && intervals.length !== count)
    throw new Error(`the case lists ${intervals.length} intervals, but its scenario has ${count}`);
  const solverOnly = new Set(model.measures.filter(isSolverOnly).map(({ name }) => name));
  const written = Object.keys(Object.assign({}, ...intervals, expect));
  const targets = (values: ReferenceCase["expect"], interval?: number): ExpectedValue[] =>
    Object.entries(values).map(([name, expected]) => {
      const { measure } = model.expectations[written.indexOf(name)];
      const allowed = Math.max(absolute, tolerance * Math.abs(expected));
      return {
        measure,
        interval,
        expected,
        tolerance: allowed,
        low: expected - allowed,
        high: expected + allowed,
        bindsSolver: analytic || solverOnly.has(measure),
        bindsSimulator: !solverOnly.has(measure),
      };
    });
  return [...targets(expect), ...intervals.flatMap(targets)];
}

function isSolverOnly(measure: Measure): boolean {
  if ("quantity" in measure) return isNeverObserved(measure.quantity);
  return measure.type === "scalar" && SOLVER_ONLY.has(measure.scalar.name);
}

function outcomeOf(measure: string, target: ExpectedValue, found: MeasureResult, rejected: boolean): MeasureOutcome {
  const { expected, tolerance } = target;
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
