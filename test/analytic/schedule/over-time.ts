/** The exact figures of a scenario with a schedule, by one solver or by all. */
import { expect } from "vitest";
import { solveModel, solveWith } from "../../../src/analytic/index.js";
import { namedOnly } from "../exact.js";

/** For each measure, the answer for the whole schedule and then that for each interval. */
export function answersOverTime(scenario, measures, solver = undefined) {
  const model = namedOnly({ ...scenario, measures });
  const found = solver ? solveWith(solver, model) : solveModel(model, undefined, { exactOnly: true });
  return measures.map((name) => [found.measures, ...found.intervals].map((own) => own[name]));
}

/** Each figure is within its own stated error of the truth, which is itself known to `slack`, and that error is small. */
export function expectWithinError(answers, truth, slack = 1e-12) {
  expect(answers).toHaveLength(truth.length);
  for (const [at, { exact, reason }] of answers.entries()) {
    expect(exact, reason).toBeDefined();
    expect(Math.abs(exact.value - truth[at]), `${exact.value} for ${truth[at]}`).toBeLessThanOrEqual(
      exact.error + slack,
    );
    expect(exact.error).toBeLessThan(1e-6);
  }
}

/** Two scenarios of the same system have the same figures, overall and by interval, within the errors that they state. */
export function expectSame(one, other) {
  for (const [index, answers] of one.entries()) {
    const truth = other[index].map(({ exact, reason }) => exact ?? expect.unreachable(reason));
    expectWithinError(
      answers,
      truth.map(({ value }) => value),
      Math.max(...truth.map(({ error }) => error)),
    );
  }
}

/**
 * The mean number at unlimited exponential servers, overall and in each of equal intervals. Those who are admitted in
 * an interval keep its `means`. With `periods`, only the last of so many is reported.
 */
export function unlimitedMeans(step, rates, means, backlog = 0, periods = 1) {
  const present = rates.map((_, own) => (own === 0 ? backlog : 0));
  let averages = [];
  for (let period = 0; period < periods; period++)
    averages = rates.map((rate, interval) => {
      let sum = 0;
      for (const [own, mean] of means.entries()) {
        const level = own === interval ? rate * mean : 0;
        sum += level - ((present[own] - level) * mean * Math.expm1(-step / mean)) / step;
        present[own] = level + (present[own] - level) * Math.exp(-step / mean);
      }
      return sum;
    });
  return [averages.reduce((a, b) => a + b) / rates.length, ...averages];
}
