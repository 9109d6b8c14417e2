/** Short ways from a scenario to its exact figures: by all solvers, or by one alone. */
import { expect } from "vitest";
import { solveModel, solveWith } from "../../src/analytic/index.js";
import type { Answer, Solver } from "../../src/analytic/solver.js";
import type { Result } from "../../src/result.js";
import { checkScenario } from "../../src/scenario/index.js";
import type { Model } from "../../src/scenario/model/model.js";

/** The model with only the measures that it names, and no whole laws. */
export function namedOnly<M extends Model>(scenario: object): M {
  const model = checkScenario(scenario) as M;
  return { ...model, measures: model.measures.filter(({ named }) => named), distributions: [] };
}

export function answers<M extends Model>(scenario: object, measures: readonly string[], solver?: Solver<M>): Answer[] {
  const model = namedOnly<M>({ ...scenario, measures });
  const found = (solver ? solveWith(solver, model) : solveModel(model)).measures;
  return measures.map((name) => found[name]);
}

/** The exact values of `measures`, each of which must have one. */
export function exact<M extends Model>(scenario: object, measures: readonly string[], solver?: Solver<M>): number[] {
  return answers(scenario, measures, solver).map(
    ({ exact, reason }, i) => exact?.value ?? expect.unreachable(`${measures[i]}: ${reason}`),
  );
}

export function expectExact<M extends Model>(
  scenario: object,
  truth: Record<string, number>,
  solver?: Solver<M>,
  relative = 1e-8,
): void {
  const names = Object.keys(truth);
  expectClose(exact(scenario, names, solver), Object.values(truth), relative, names);
}

export function expectClose(
  actual: readonly number[],
  truth: readonly number[],
  relative: number,
  names: readonly string[] = [],
  absolute = 0,
): void {
  expect(actual).toHaveLength(truth.length);
  for (const [i, value] of truth.entries())
    expect(Math.abs(actual[i] - value), `${names[i] ?? i}: ${actual[i]} for ${value}`).toBeLessThanOrEqual(
      relative * Math.abs(value) + absolute,
    );
}

/**
 * The simulation misses no exact value, and pins at least one down to 10%. That holds even where a run on a test's small
 * budget is too short to be called reliable, and so to say `agrees`.
 */
export function expectConsistent({ measures, scenario }: Result): void {
  const all = Object.entries(measures);
  const missed = all.filter(([, { verdict, reason }]) => verdict === "disagrees" || reason?.includes("excludes"));
  expect(missed, JSON.stringify(scenario)).toEqual([]);
  const tight = all.filter(
    ([, { analytic, simulation: s }]) => analytic?.kind === "exact" && s && s.high - s.low < 0.2 * s.estimate,
  );
  expect(tight.length).toBeGreaterThan(0);
}
