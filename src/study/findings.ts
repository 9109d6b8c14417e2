/** Everything that a study found, put together as a `Result`. */
import type { Answers, Stability } from "../analytic/solver.js";
import { FORMAT, type MeasureResult, type Result, type RunSummary } from "../result.js";
import type { Measure } from "../scenario/measures/measure.js";
import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import { VERSION } from "../version.js";
import { analyticSide, type Solved } from "./analytic-side.js";
import { CHECKED, inputsOf } from "./checks.js";
import { compare, overallVerdict } from "./compare.js";
import { distributionResult } from "./distributions.js";
import { expectedRange } from "./expectation.js";
import { splittingSummary } from "./rare/splitting.js";
import type { Run } from "./run.js";
import type { Claim, Ruling } from "./trial.js";
import { runWarnings } from "./warnings.js";

export interface Simulated {
  readonly horizon: Horizon;
  readonly run: Run;
  readonly customers: number;
}

/** The analytic side and the scenario's expectations, as claims that a simulation can try. */
export class Findings {
  private readonly model: Model;
  private readonly stability: Stability;
  private readonly answers: Answers;
  private readonly checks: readonly Measure[];
  private readonly solved: ReadonlyMap<string, Solved>;
  private readonly analyticClaims = new Map<string, Claim>();
  private readonly expectedClaims = new Map<string, Claim>();

  constructor(model: Model, stability: Stability, answers: Answers, checks: readonly Measure[]) {
    this.model = model;
    this.stability = stability;
    this.answers = answers;
    this.solved = analyticSide([...model.measures, ...checks], answers);
    this.checks = checks.filter(({ name }) => this.isExact(name));
    for (const [measure, { claim }] of this.solved) {
      if (claim) this.analyticClaims.set(measure, { measure, ...claim });
    }
    const { expectations, run } = model;
    for (const figure of expectations) {
      this.expectedClaims.set(figure.measure, expectedRange(figure, run.confidence, expectations.length));
    }
  }

  /** An expectation is held against the exact value where there is one, and against the simulation otherwise. */
  get claims(): Claim[] {
    const expected = [...this.expectedClaims.values()].filter(({ measure }) => !this.isExact(measure));
    return [...this.analyticClaims.values(), ...expected];
  }

  /** `simulated` is the run, or why there is none. */
  result(simulated: Simulated | string, rulings: ReadonlyMap<Claim, Ruling> = new Map()): Result {
    const { model, stability } = this;
    const ran = typeof simulated === "string" ? undefined : simulated;
    const table = (measures: readonly Measure[]): Record<string, MeasureResult> =>
      Object.fromEntries(measures.map((measure) => [measure.name, this.measure(measure, simulated, rulings)]));
    const measures = table(model.measures);
    const checks = ran ? table(this.checks) : {};
    for (const [name, { verdict }] of Object.entries(checks)) {
      if (verdict !== "disagrees" || inputsOf(name).some((input) => measures[input].verdict === "disagrees")) continue;
      measures[CHECKED] = {
        ...measures[CHECKED],
        reason: `the check ${name} fails, so one of the measures in it is off`,
        verdict,
      };
    }
    const constants = new Set([...this.solved].filter(([, { constant }]) => constant).map(([name]) => name));
    return {
      format: FORMAT,
      version: VERSION,
      scenario: structuredClone(model.scenario),
      load: stability.load,
      stable: stability.stable,
      run: ran ? summary(model, ran) : null,
      measures,
      checks,
      distributions: Object.fromEntries(
        model.distributions.map((quantity) => [
          quantity.key,
          distributionResult(quantity, this.answers.laws[quantity.key], ran?.run, model.run.confidence),
        ]),
      ),
      verdict: overallVerdict(Object.values(measures).map(({ verdict }) => verdict)),
      warnings: [
        ...model.warnings,
        ...(stability.reason === undefined ? [] : [stability.reason]),
        ...(ran ? runWarnings(model, ran.horizon, ran.run, constants) : []),
      ],
    };
  }

  private isExact(name: string): boolean {
    return this.solved.get(name)?.analytic?.kind === "exact";
  }

  private measure(measure: Measure, simulated: Simulated | string, rulings: ReadonlyMap<Claim, Ruling>): MeasureResult {
    const { name } = measure;
    const analytic = this.analyticClaims.get(name);
    const range = this.expectedClaims.get(name);
    const figure = this.model.expectations.find((expectation) => expectation.measure === name);
    return compare({
      solved: this.solved.get(name) as Solved,
      simulated:
        typeof simulated === "string"
          ? simulated
          : (simulated.run.estimator(name) ?? whyUnseen(measure, simulated.run)),
      confidence: this.model.run.confidence,
      ruling: analytic && rulings.get(analytic),
      expected: figure && range && { figure, range, ruling: rulings.get(range) },
    });
  }
}

function whyUnseen(measure: Measure, run: Run): string {
  if (!run.covers(measure)) return "only the solver gives it";
  return measure.type === "derived"
    ? "its expression has no finite value in the simulation"
    : "the simulation hardly ever saw it";
}

function summary(model: Model, { horizon, run, customers }: Simulated): RunSummary {
  const { replications, length, warmup } = run.size;
  const system = run.trend;
  const times = system.map((_, point) => ((point + 1) * (warmup + length)) / system.length);
  return {
    seed: model.run.seed,
    replications,
    length,
    warmup,
    customers,
    ...(run.rare?.estimator && { splitting: splittingSummary(run.rare) }),
    ...(system.length > 0 && { trend: { times, system } }),
    ...(horizon.type === "replay" && !horizon.random && { exactReplay: true }),
  };
}
