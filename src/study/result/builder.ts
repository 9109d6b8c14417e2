/** Puts the two sides of a study together as a `Result`. */
import type { Answers, Stability } from "../../analytic/solver.js";
import { isComplete } from "../../completeness.js";
import { FORMAT, type MeasureResult, type Result, type RunSummary, type Verdict } from "../../result.js";
import { variablesOf } from "../../scenario/expression/formula.js";
import { withUnits } from "../../scenario/expression/written-units.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Expectation, Model } from "../../scenario/model/model.js";
import { VERSION } from "../../version.js";
import type { Check } from "../checks/check.js";
import { checksToShow } from "../checks/index.js";
import type { Hypothesis, Tested } from "../confirmation.js";
import { splittingSummary } from "../rare/splitting.js";
import { type Doubt, doubtsOf, type JudgedRun } from "../reliability.js";
import { intervalHypotheses, intervalResults } from "../schedule/intervals.js";
import { scheduledValues } from "../schedule/passes.js";
import { tailsOf } from "../tails/network.js";
import { type AnalyticSide, analyticSide, fromAnswer } from "./analytic-side.js";
import { compareSides, overallVerdict } from "./compare.js";
import { distributionResult } from "./distributions.js";
import { expectedHypothesis } from "./expectation.js";
import { logWarnings } from "./log-warnings.js";
import { networkSummary } from "./network-summary.js";
import { simulatedSide } from "./simulated-side.js";
import { intervalWarnings, precisionWarnings } from "./warnings.js";

export interface SimulatedSide extends JudgedRun, Tested {
  readonly customers: number;
  readonly effort: number;
}

/** Gives the analytic and the expected values as `hypotheses`, and builds the result once they are tested. */
export class ResultBuilder {
  private readonly model: Model;
  private readonly stability: Stability;
  private readonly answers: Answers;
  private readonly checks: readonly Check[];
  private readonly solved: ReadonlyMap<string, AnalyticSide>;
  private readonly analyticHypotheses = new Map<string, Hypothesis>();
  private readonly expectedHypotheses = new Map<string, Hypothesis>();
  private readonly figures = new Map<string, Expectation>();

  constructor(model: Model, stability: Stability, answers: Answers, checks: readonly Check[]) {
    this.model = model;
    this.stability = stability;
    this.answers = answers;
    const asked = [...model.measures, ...checks.filter(({ law }) => !law)];
    const solved = analyticSide(asked, answers.measures, tailsOf(model), scheduledValues(model));
    // No interval is narrow beside a value of 0, so such a check agrees as a constant does.
    for (const { name, law } of checks)
      if (law)
        solved.set(name, fromAnswer({ exact: { ...law, error: 0 }, approximations: [], constant: law.value === 0 }));
    this.solved = solved;
    this.checks = checks.filter(({ name }) => this.isExact(name));
    for (const [measure, { hypothesis }] of this.solved) {
      if (hypothesis) this.analyticHypotheses.set(measure, { measure, ...hypothesis });
    }
    const { expectations, run } = model;
    for (const figure of expectations) {
      this.figures.set(figure.measure, figure);
      this.expectedHypotheses.set(figure.measure, expectedHypothesis(figure, run.confidence, expectations.length));
    }
  }

  /** An expectation is compared with the exact value where there is one, and with the simulation otherwise. */
  get hypotheses(): Hypothesis[] {
    const expected = [...this.expectedHypotheses.values()].filter(({ measure }) => !this.isExact(measure));
    return [...this.analyticHypotheses.values(), ...expected, ...intervalHypotheses(this.model, this.answers)];
  }

  /** `simulated` is the run, or why there is none. */
  result(simulated: SimulatedSide | string): Result {
    const { model, stability } = this;
    const ran = typeof simulated === "string" ? undefined : simulated;
    const doubts = ran ? doubtsOf(ran) : [];
    const table = (measures: readonly Measure[]): Record<string, MeasureResult> =>
      Object.fromEntries(measures.map((measure) => [measure.name, this.measure(measure, simulated, doubts)]));
    const measures = table(model.measures);
    const checks = ran ? table(this.checks) : {};
    for (const { name, formula, blames, failure = "so at least one of the measures in it is wrong" } of this.checks) {
      if (checks[name]?.verdict !== "disagrees" || !measures[blames]) continue;
      if (variablesOf(formula).some((input) => measures[input]?.verdict === "disagrees")) continue;
      measures[blames] = {
        ...measures[blames],
        reason: `the check ${name} fails, ${failure}`,
        verdict: "disagrees",
      };
    }
    const constants = new Set([...this.solved].filter(([, { constant }]) => constant).map(([name]) => name));
    const run = typeof simulated === "string" ? simulated : simulated.run;
    const intervals = intervalResults(model, this.answers, run, doubts, ran?.outcomes);
    const verdict = overallVerdict([{ measures }, ...(intervals ?? [])].map(verdictOf));
    const named = model.measures.filter((measure) => measure.named).map(({ name }) => name);
    return {
      format: FORMAT,
      version: VERSION,
      scenario: structuredClone(model.scenario),
      ...withUnits(model.scenario),
      load: stability.load,
      stable: stability.stable,
      run: ran ? summary(ran) : null,
      measures,
      checks: checksToShow(this.checks, checks, ran?.run),
      distributions: Object.fromEntries(
        model.distributions.map((quantity) => [
          quantity.key,
          distributionResult(quantity, this.answers.laws[quantity.key], ran?.run, model.run.confidence),
        ]),
      ),
      ...(model.traceSummary && { trace: model.traceSummary }),
      ...(model.kind === "network" && { network: networkSummary(model, stability, { measures }, ran?.run.tallies) }),
      ...(intervals && { intervals }),
      verdict,
      complete: isComplete({ measures, named, verdict, intervals }),
      named,
      warnings: [
        ...model.warnings,
        ...logWarnings(model, stability.load),
        ...this.stabilityWarnings(ran !== undefined),
        ...doubts.flatMap(({ warning }) => warning ?? []),
        ...(ran && !ran.stopped ? precisionWarnings(model, ran.horizon, ran.run, constants) : []),
        ...(ran && !ran.stopped && intervals ? intervalWarnings(model, ran.horizon, intervals) : []),
      ],
    };
  }

  /** An exact mean number present settles what the load left open. */
  private stabilityWarnings(wasWatched: boolean): string[] {
    const { reason, caveat, watchesGrowth } = this.stability;
    if (watchesGrowth && this.isExact("system.mean")) return [];
    return [reason, wasWatched ? undefined : caveat].filter((warning) => warning !== undefined);
  }

  private isExact(name: string): boolean {
    return this.solved.get(name)?.analytic?.kind === "exact";
  }

  private measure(measure: Measure, simulated: SimulatedSide | string, doubts: readonly Doubt[]): MeasureResult {
    const { name } = measure;
    const ran = typeof simulated === "string" ? undefined : simulated;
    const analytic = this.analyticHypotheses.get(name);
    const range = this.expectedHypotheses.get(name);
    const figure = this.figures.get(name);
    return compareSides({
      solved: this.solved.get(name) as AnalyticSide,
      ...simulatedSide(measure, typeof simulated === "string" ? simulated : simulated.run, doubts),
      confidence: this.model.run.confidence,
      outcome: analytic && ran?.outcomes.get(analytic),
      expected: figure && range && { figure, range, outcome: ran?.outcomes.get(range) },
    });
  }
}

function verdictOf({ measures }: Pick<Result, "measures">): Verdict {
  return overallVerdict(Object.values(measures).map(({ verdict }) => verdict));
}

function summary({ model, horizon, run, customers, effort, confirmation, secondMode }: SimulatedSide): RunSummary {
  const { replications, length, warmup } = run.size;
  const { levels: system, times } = run.trend;
  // The number present in a closed network may never change, which shows nothing.
  const isShown = model.kind !== "network" || system.some((level) => level !== system[0]);
  const hasTrend = system.length > 0 && run.stoppedAt === undefined && isShown;
  return {
    seed: model.run.seed,
    confidence: model.run.confidence,
    replications,
    length,
    warmup,
    customers,
    ...(model.kind === "network" && { visits: effort }),
    ...(run.rare?.estimator && { splitting: splittingSummary(run.rare) }),
    ...(confirmation && { confirmation }),
    ...(typeof secondMode === "object" && { modes: secondMode }),
    ...(hasTrend && { trend: { times, system } }),
    ...(horizon.type === "replay" && !horizon.random && { exactReplay: true }),
  };
}
